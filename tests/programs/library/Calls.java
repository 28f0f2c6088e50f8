import java.util.*;

// An entry for each contract of stock/Collections.contracts. Their runs are compared with a real JDK.
class Calls {
    static class Node {}

    //@ requires \collection(c, _);
    static int listSize(List<Integer> c) { return c.size(); }

    //@ requires \collection(c, _);
    static boolean listIsEmpty(List<Integer> c) { return c.isEmpty(); }

    //@ requires \collection(c, _);
    static boolean listContains(List<Integer> c, int o) { return c.contains(o); }

    //@ requires \collection(c, _);
    static int listIndexOf(List<Integer> c, int o) { return c.indexOf(o); }

    //@ requires \collection(c, _);
    static void listClear(List<Integer> c) { c.clear(); }

    //@ requires \collection(c, _);
    static boolean listAdd(List<Integer> c, int e) { return c.add(e); }

    //@ requires \collection(c, _);
    static void listAdd2(List<Integer> c, int i, int e) { c.add(i, e); }

    //@ requires \collection(c, _) ** \collection(t, _);
    static boolean listAddAll(List<Integer> c, List<Integer> t) { return c.addAll(t); }

    //@ requires \collection(c, _);
    static Integer listGet(List<Integer> c, int i) { return c.get(i); }

    //@ requires \collection(c, _);
    static Integer listSet(List<Integer> c, int i, int e) { return c.set(i, e); }

    //@ requires \collection(c, _);
    static Integer listRemove(List<Integer> c, int i) { return c.remove(i); }

    //@ requires \collection(c, _);
    static boolean listRemove2(List<Integer> c, int o) { return c.remove(Integer.valueOf(o)); }

    //@ requires true;
    static ArrayList<Integer> arrayListNew() { return new ArrayList<>(); }

    //@ requires capacity < 100;
    static ArrayList<Integer> arrayListNew2(int capacity) { return new ArrayList<>(capacity); }

    //@ requires \collection(t, _);
    static ArrayList<Integer> arrayListNew3(List<Integer> t) { return new ArrayList<>(t); }

    //@ requires true;
    static Stack<Integer> stackNew() { return new Stack<>(); }

    //@ requires \collection(c, _);
    static int stackSize(Stack<Integer> c) { return c.size(); }

    //@ requires \collection(c, _);
    static boolean stackIsEmpty(Stack<Integer> c) { return c.isEmpty(); }

    //@ requires \collection(c, _);
    static boolean stackEmpty(Stack<Integer> c) { return c.empty(); }

    //@ requires \collection(c, _);
    static boolean stackContains(Stack<Integer> c, int o) { return c.contains(o); }

    //@ requires \collection(c, _);
    static void stackClear(Stack<Integer> c) { c.clear(); }

    //@ requires \collection(c, _);
    static boolean stackAdd(Stack<Integer> c, int e) { return c.add(e); }

    //@ requires \collection(c, _);
    static Integer stackPush(Stack<Integer> c, int e) { return c.push(e); }

    //@ requires \collection(c, _);
    static Integer stackPop(Stack<Integer> c) { return c.pop(); }

    //@ requires \collection(c, _);
    static Integer stackPeek(Stack<Integer> c) { return c.peek(); }

    //@ requires \collection(c, _);
    static Integer stackGet(Stack<Integer> c, int i) { return c.get(i); }

    //@ requires \collection(c, _);
    static int queueSize(Queue<Integer> c) { return c.size(); }

    //@ requires \collection(c, _);
    static boolean queueIsEmpty(Queue<Integer> c) { return c.isEmpty(); }

    //@ requires \collection(c, _);
    static boolean queueContains(Queue<Integer> c, int o) { return c.contains(o); }

    //@ requires \collection(c, _);
    static void queueClear(Queue<Integer> c) { c.clear(); }

    //@ requires \collection(c, _);
    static boolean queueAdd(Queue<Integer> c, int e) { return c.add(e); }

    //@ requires \collection(c, _);
    static boolean queueOffer(Queue<Integer> c, int e) { return c.offer(e); }

    //@ requires \collection(c, _);
    static Integer queueRemove(Queue<Integer> c) { return c.remove(); }

    //@ requires \collection(c, _);
    static Integer queuePoll(Queue<Integer> c) { return c.poll(); }

    //@ requires \collection(c, _);
    static Integer queueElement(Queue<Integer> c) { return c.element(); }

    //@ requires \collection(c, _);
    static Integer queuePeek(Queue<Integer> c) { return c.peek(); }

    //@ requires \collection(c, _);
    static void dequePush(Deque<Integer> c, int e) { c.push(e); }

    //@ requires \collection(c, _);
    static Integer dequePop(Deque<Integer> c) { return c.pop(); }

    //@ requires \collection(c, _);
    static void dequeAddFirst(Deque<Integer> c, int e) { c.addFirst(e); }

    //@ requires \collection(c, _);
    static boolean dequeOfferFirst(Deque<Integer> c, int e) { return c.offerFirst(e); }

    //@ requires \collection(c, _);
    static Integer dequeRemoveFirst(Deque<Integer> c) { return c.removeFirst(); }

    //@ requires \collection(c, _);
    static Integer dequePollFirst(Deque<Integer> c) { return c.pollFirst(); }

    //@ requires \collection(c, _);
    static Integer dequeGetFirst(Deque<Integer> c) { return c.getFirst(); }

    //@ requires \collection(c, _);
    static Integer dequePeekFirst(Deque<Integer> c) { return c.peekFirst(); }

    //@ requires \collection(c, _);
    static void dequeAddLast(Deque<Integer> c, int e) { c.addLast(e); }

    //@ requires \collection(c, _);
    static boolean dequeOfferLast(Deque<Integer> c, int e) { return c.offerLast(e); }

    //@ requires \collection(c, _);
    static Integer dequeRemoveLast(Deque<Integer> c) { return c.removeLast(); }

    //@ requires \collection(c, _);
    static Integer dequePollLast(Deque<Integer> c) { return c.pollLast(); }

    //@ requires \collection(c, _);
    static Integer dequeGetLast(Deque<Integer> c) { return c.getLast(); }

    //@ requires \collection(c, _);
    static Integer dequePeekLast(Deque<Integer> c) { return c.peekLast(); }

    //@ requires true;
    static LinkedList<Integer> linkedListNew() { return new LinkedList<>(); }

    //@ requires \collection(t, _);
    static LinkedList<Integer> linkedListNew2(List<Integer> t) { return new LinkedList<>(t); }

    //@ requires true;
    static ArrayDeque<Integer> arrayDequeNew() { return new ArrayDeque<>(); }

    //@ requires capacity < 100;
    static ArrayDeque<Integer> arrayDequeNew2(int capacity) { return new ArrayDeque<>(capacity); }

    //@ requires \collection(c, _);
    static int setSize(Set<Integer> c) { return c.size(); }

    //@ requires \collection(c, _);
    static boolean setIsEmpty(Set<Integer> c) { return c.isEmpty(); }

    //@ requires \collection(c, _);
    static boolean setContains(Set<Integer> c, int o) { return c.contains(o); }

    //@ requires \collection(c, _);
    static void setClear(Set<Integer> c) { c.clear(); }

    //@ requires \collection(c, _);
    static boolean setAdd(Set<Integer> c, int o) { return c.add(o); }

    //@ requires \collection(c, _);
    static boolean setRemove(Set<Integer> c, int o) { return c.remove(o); }

    //@ requires true;
    static HashSet<Integer> hashSetNew() { return new HashSet<>(); }

    //@ requires capacity < 100;
    static HashSet<Integer> hashSetNew2(int capacity) { return new HashSet<>(capacity); }

    //@ requires \collection(t, _);
    static HashSet<Integer> hashSetNew3(List<Integer> t) { return new HashSet<>(t); }

    //@ requires true;
    static LinkedHashSet<Integer> linkedHashSetNew() { return new LinkedHashSet<>(); }

    //@ requires \collection(c, _);
    static int mapSize(Map<Integer, Integer> c) { return c.size(); }

    //@ requires \collection(c, _);
    static boolean mapIsEmpty(Map<Integer, Integer> c) { return c.isEmpty(); }

    //@ requires \collection(c, _);
    static boolean mapContainsKey(Map<Integer, Integer> c, int o) { return c.containsKey(o); }

    //@ requires \collection(c, _);
    static void mapClear(Map<Integer, Integer> c) { c.clear(); }

    //@ requires \collection(c, _);
    static Integer mapGet(Map<Integer, Integer> c, int o) { return c.get(o); }

    //@ requires \collection(c, _);
    static Integer mapGetOrDefault(Map<Integer, Integer> c, int o, int v) { return c.getOrDefault(o, v); }

    //@ requires \collection(c, _);
    static Integer mapPut(Map<Integer, Integer> c, int o, int v) { return c.put(o, v); }

    //@ requires \collection(c, _);
    static Integer mapRemove(Map<Integer, Integer> c, int o) { return c.remove(o); }

    //@ requires true;
    static HashMap<Integer, Integer> hashMapNew() { return new HashMap<>(); }

    //@ requires capacity < 100;
    static HashMap<Integer, Integer> hashMapNew2(int capacity) { return new HashMap<>(capacity); }

    //@ requires true;
    static LinkedHashMap<Integer, Integer> linkedHashMapNew() { return new LinkedHashMap<>(); }

    //@ requires true;
    static int mapKeepsValues(int a, int b, int c) {
        Map<Integer, Integer> map = new HashMap<>();
        map.put(a % 2, 5);
        Integer old = map.put(b % 2, 7);
        Integer gone = map.remove(c % 3);
        return 100 * map.getOrDefault(a % 2, 1) + 10 * (old == null ? 2 : old) + (gone == null ? 3 : gone);
    }

    //@ requires true;
    static int takesNull(int which, boolean isLinked) {
        Deque<Node> queue = new ArrayDeque<>();
        if (isLinked) queue = new LinkedList<>();
        switch (Math.floorMod(which, 7)) {
            case 0 -> queue.add(null);
            case 1 -> queue.offer(null);
            case 2 -> queue.push(null);
            case 3 -> queue.addFirst(null);
            case 4 -> queue.addLast(null);
            case 5 -> queue.offerFirst(null);
            default -> queue.offerLast(null);
        }
        return queue.size();
    }

    //@ requires \collection(c, _);
    static void collectionsReverse(List<Integer> c) { Collections.reverse(c); }

    //@ requires \collection(c, _);
    static void collectionsSwap(List<Integer> c, int i, int j) { Collections.swap(c, i, j); }

    //@ requires \collection(c, _);
    static int priorityQueueSize(PriorityQueue<Integer> c) { return c.size(); }

    //@ requires \collection(c, _);
    static boolean priorityQueueIsEmpty(PriorityQueue<Integer> c) { return c.isEmpty(); }

    //@ requires \collection(c, _);
    static boolean priorityQueueContains(PriorityQueue<Integer> c, int o) { return c.contains(o); }

    //@ requires \collection(c, _);
    static void priorityQueueClear(PriorityQueue<Integer> c) { c.clear(); }

    //@ requires \collection(c, _);
    static boolean priorityQueueAdd(PriorityQueue<Integer> c, int e) { return c.add(e); }

    //@ requires \collection(c, _);
    static boolean priorityQueueOffer(PriorityQueue<Integer> c, int e) { return c.offer(e); }

    //@ requires \collection(c, _);
    static boolean priorityQueueRemove(PriorityQueue<Integer> c, int o) { return c.remove(o); }

    //@ requires \collection(c, _);
    static Integer priorityQueueRemove2(PriorityQueue<Integer> c) { return c.remove(); }

    //@ requires \collection(c, _);
    static Integer priorityQueuePoll(PriorityQueue<Integer> c) { return c.poll(); }

    //@ requires \collection(c, _);
    static Integer priorityQueuePeek(PriorityQueue<Integer> c) { return c.peek(); }

    //@ requires \collection(c, _);
    static Integer treeSetFirst(TreeSet<Integer> c) { return c.first(); }

    //@ requires \collection(c, _);
    static Integer treeSetLast(TreeSet<Integer> c) { return c.last(); }

    //@ requires \collection(c, _);
    static Integer treeSetPollFirst(TreeSet<Integer> c) { return c.pollFirst(); }

    //@ requires \collection(c, _);
    static Integer treeSetPollLast(TreeSet<Integer> c) { return c.pollLast(); }

    //@ requires \collection(c, _);
    static Integer treeMapFirstKey(TreeMap<Integer, Integer> c) { return c.firstKey(); }

    //@ requires \collection(c, _);
    static Integer treeMapLastKey(TreeMap<Integer, Integer> c) { return c.lastKey(); }

    //@ requires \collection(c, _);
    static Integer mapPutIfAbsent(Map<Integer, Integer> c, int o, int v) { return c.putIfAbsent(o, v); }

    //@ requires \collection(c, _);
    static String mapPutIfNull(Map<Integer, String> c, int o, String v) { return c.put(o, v) == null ? c.putIfAbsent(o, null) : c.putIfAbsent(o + 1, v); }

    //@ requires \collection(c, _);
    static List<Integer> treeSetListed(TreeSet<Integer> c) { return new ArrayList<>(c); }

    //@ requires \collection(c, _) ** \collection(t, _);
    static boolean setAddAll(Set<Integer> c, List<Integer> t) { return c.addAll(t); }

    //@ requires capacity < 100;
    static PriorityQueue<Integer> priorityQueueNew(int capacity) { return capacity == 9 ? new PriorityQueue<>() : new PriorityQueue<>(capacity); }

    //@ requires true;
    static int treesNew() { return new TreeSet<Integer>().size() + new TreeMap<Integer, Node>().size(); }

    //@ requires \array(a, _);
    static void arraysSort(int[] a) { Arrays.sort(a); }

    //@ requires \collection(c, _);
    static int iterates(List<Integer> c, int which) {
        Iterator<Integer> it = c.iterator();
        if (which % 2 == 0) it.next();
        if (which % 3 == 0) it.remove();
        if (which % 5 == 0) c.add(which);
        return which < 0 && it.hasNext() ? 0 : it.next();
    }

    //@ requires \collection(c, _);
    static int iteratesInOrder(TreeSet<Integer> c) {
        int last = 0;
        for (Iterator<Integer> it = c.iterator(); it.hasNext(); ) if ((last = it.next()) % 2 == 0) it.remove();
        return last;
    }

    //@ requires \collection(c, _);
    static int changesInLoop(List<Integer> c, int which) {
        int rounds = 0;
        for (int value : c) {
            if (rounds++ > 0) continue;
            if (which % 3 == 0) c.set(0, value / 2);
            else if (which % 3 == 1) c.add(value);
            else if (c.size() > 1) c.remove(0);
        }
        return rounds;
    }
}
