import java.util.*;

// This is apart from Calls.java, which has iterators. Whether one of those notices a sort is not sure, so no run there could be compared.
class Sorting {
    //@ requires \collection(c, _);
    static void collectionsSort(List<Integer> c) { Collections.sort(c); }
}
