// Frees a first-child, next-sibling tree of folders with their lists of files, and counts the files freed.
class FreeFolderTree {
    static class Doc {
        int bytes;
        Doc next;
    }

    static class Folder {
        Doc docs;
        Folder firstChild, nextSibling;
    }

    /*@ pred docList(Doc d, int n) =
            d == null && n == 0
         || d |-> Doc{next: ?q} ** docList(q, n - 1);

        pred folder(Folder f, Folder sibling, int n) =
            f |-> Folder{docs: ?d, firstChild: ?c, nextSibling: sibling}
            ** docList(d, ?a) ** forest(c, n - a);

        pred forest(Folder f, int n) =
            f == null && n == 0
         || folder(f, ?s, ?a) ** forest(s, n - a); @*/

    //@ requires folder(root, null, ?n);
    //@ ensures_exact emp && \result == n;
    static int deleteAll(Folder root) {
        return freeFolder(root);
    }

    private static int freeFolder(Folder f) {
        int freed = freeDocs(f.docs);
        Folder child = f.firstChild;
        //@ within FreeFolderTree.deleteAll:
        //@   requires forest(child, ?n);
        //@   ensures_exact freed' == freed + n;
        while (child != null) {
            Folder next = child.nextSibling;
            freed += freeFolder(child);
            child = next;
        }
        //@ free f;
        return freed;
    }

    private static int freeDocs(Doc d) {
        int freed = 0;
        //@ within FreeFolderTree.deleteAll:
        //@   requires docList(d, ?n);
        //@   ensures_exact freed' == freed + n;
        while (d != null) {
            Doc dead = d;
            d = d.next;
            //@ free dead;
            freed++;
        }
        return freed;
    }
}
