/** The steps of the proofs of two contracts stand side by side, and each proof finds its own. */
class Also {
    //@ requires n >= 0 && m >= 0; ensures \result >= 0;
    //@ also requires n >= 0 && m == 2; ensures \result == 2 * n;
    static int area(int n, int m) {
        int s = 0;
        //@ within Also.area: requires s >= 0; ensures s' >= 0;
        //@ within Also.area: requires m == 2 && 2 * i == s && i <= n; ensures s' == 2 * n;
        for (int i = 0; i < n; i++) {
            //@ within Also.area: requires s >= 0; ensures s' >= 0;
            //@ within Also.area: requires m == 2 && j <= 2; ensures j + s' == s + 2;
            for (int j = 0; j < m; j++) s++;
        }
        return s;
    }

    //@ requires n >= 0 && m >= 0; ensures \result >= 0;
    //@ also requires n >= 0 && m == 2; ensures \result == 3 * n;
    static int badArea(int n, int m) {
        int s = 0;
        //@ within Also.badArea: requires s >= 0; ensures s' >= 0;
        //@ within Also.badArea: requires m == 2 && 3 * i == s && i <= n; ensures s' == 3 * n;
        for (int i = 0; i < n; i++) {
            //@ within Also.badArea: requires s >= 0; ensures s' >= 0;
            //@ within Also.badArea: requires m == 2 && j <= 2; ensures j + s' == s + 3;
            for (int j = 0; j < m; j++) s++;
        }
        return s;
    }
}
