//! The collections of `java.util`, their iterators and the views of maps.
//!
//! What a hash set gives first depends on the JVM. A contract about that is true here, and no proof may deny it.

use super::{CELL, Writer};

const LIST: &str = "java.util.⟨
        List<Integer> c@ = new java.util.ArrayList<>()
      ¦ List<Integer> c@ = new java.util.LinkedList<>(java.util.Arrays.asList(#, $int))
      ¦ ArrayList<Integer> c@ = new java.util.ArrayList<>(⟨2¦†x⟩)
    ⟩;
    c@.add(#); c@.add(x); c@.add(#);
    java.util.List<Integer> d@ = ⟨c@¦new java.util.ArrayList<>(c@)⟩;";

const ON_LIST: &str = "⟨
    t.see($list.⟨get($index)¦remove($index)¦set($index, $int)¦indexOf($int)¦size()⟩);
  ¦ t.see($list.⟨remove(Integer.valueOf(x))¦contains($int)¦add($int)¦addAll($list)¦isEmpty()⟩ ? 1 : 2);
  ¦ $list.⟨add($index, $int)¦add(c@.size(), #)¦†clear()⟩;
  ¦ java.util.Collections.⟨reverse($list)¦sort($list)¦swap($list, $index, $index)⟩;
  ¦ java.util.Iterator<Integer> it = $list.iterator();
    ⟨t.see(it.next());¦†⟩ $step $step t.see(it.hasNext() ? 3 : 4); $step
  ¦ for (var it = c@.iterator(); it.hasNext(); ) if (t.see(it.next()) ⟨> 4¦% 2 == 0⟩) ⟨it.remove()¦break¦†d@.remove(0)⟩;
  ¦ for (⟨int¦var¦long⟩ e : c@) { t.add(e); ⟨¦d@.set(0, #);¦if (e == x) { d@.add(#); break; }¦†if (e == x) d@.remove(0);⟩ }
⟩";

const STEP: &str = "⟨t.see(it.next());¦¦†it.remove();¦d@.set(0, #);¦†d@.add(#);¦†it.next(); it.remove();⟩";

const DEQUE: &str =
    "java.util.⟨Deque<$type> c@ = new java.util.ArrayDeque¦Deque<$type> c@ = new java.util.LinkedList⟩<>();
    c@.add($value); c@.push($value); c@.offerLast($value);";

const ON_DEQUE: &str = "⟨
    c@.⟨push¦add¦offer¦addFirst¦offerFirst¦addLast⟩($value);
  ¦ $type e = c@.⟨pop¦poll¦peek¦remove¦element¦pollLast¦peekLast¦removeLast¦getFirst¦getLast⟩(); $log
  ¦ $type e = c@.iterator().next(); $log t.see(c@.contains(e) ? c@.size() : -1);
  ¦ java.util.Stack<$type> stack = new java.util.Stack<>(); stack.push($value); ⟨stack.add(c@.peek());¦†stack.pop();⟩
    $type e = stack.⟨pop()¦peek()¦get(0)⟩; $log
⟩";

/// The type of the elements, the template of a value, and the statement that logs `e`.
const ELEMENTS: [(&str, &str, &str); 2] = [
    ("Integer", "⟨#¦$int⟩", "t.see(e == null ? -1 : e);"),
    ("Cell", "⟨new Cell(#)¦new Cell(x)¦†null⟩", "t.see(e == null ? -1 : e.v++);"),
];

const SET: &str = "java.util.⟨Set<Integer> c@ = new java.util.⟨Hash¦LinkedHash¦Tree⟩Set¦TreeSet<Integer> c@ = new java.util.TreeSet⟩<>();
    c@.add(⟨#¦1#⟩); ⟨¦c@.add(x);⟩";

const ON_SET: &str = "⟨
    t.see(c@.⟨add¦remove¦contains⟩(⟨x¦y¦#⟩) ? c@.size() : -1);
  ¦ t.see(c@.addAll(java.util.Arrays.asList(x, #)) ? 1 : 2);
  ¦ for (int e : c@) ⟨t.see(e);¦{ t.see(e); break; }¦x += e % 2;¦†c@.remove(e);⟩
  ¦ if (!c@.isEmpty()) { var it = c@.iterator(); t.see(it.next()); ⟨¦it.remove();⟩ t.see(c@.size()); }
  ¦ java.util.List<Integer> all = new java.util.ArrayList<>(c@); t.see(⟨all.size()¦†all.get(0)⟩);
⟩";

const MAP: &str = "java.util.Map<Integer, $type> c@ = new java.util.⟨Hash¦LinkedHash¦Tree⟩Map<>();
    c@.put(x, $value); ⟨¦c@.put(#, $value);⟩";

const ON_MAP: &str = "⟨
    $type e = c@.⟨get($key)¦remove($key)¦put($key, $value)¦putIfAbsent($key, $value)¦getOrDefault($key, $value)⟩; $log
  ¦ t.see(c@.containsKey($key) ? c@.size() : -1);
  ¦ for (int k : c@.keySet()) { $type e = c@.get(k); $log }
  ¦ for ($type e : c@.values()) { $log }
  ¦ for (⟨var¦java.util.Map.Entry<Integer, $type>⟩ entry : c@.entrySet()) {
        ⟨¦c@.put(entry.getKey(), $value);¦†c@.remove(x);⟩ t.see(entry.getKey()); $type e = entry.getValue(); $log
    }
  ¦ var it = c@.⟨keySet¦values⟩().iterator(); if (it.hasNext()) { it.next(); it.remove(); } t.see(c@.size());
⟩";

const SORTED: &str = "java.util.PriorityQueue<Integer> c@ = new java.util.PriorityQueue<>(⟨¦2¦†x⟩);
    java.util.TreeSet<Integer> s@ = new java.util.TreeSet<>();
    java.util.TreeMap<Integer, Cell> m@ = new java.util.TreeMap<>();
    c@.add(#); c@.offer(x); s@.add(y); s@.add(#); m@.put(x, null);";

const ON_SORTED: &str = "⟨
    Integer e = ⟨c@.⟨poll¦peek¦remove⟩¦s@.⟨first¦last¦pollFirst¦pollLast⟩¦m@.⟨firstKey¦lastKey⟩⟩(); t.see(e == null ? -1 : e);
  ¦ t.see(c@.⟨add¦remove¦contains⟩(⟨x¦#⟩) ? c@.size() : -1);
  ¦ m@.⟨put(#, new Cell(#))¦†remove(x)⟩; t.see(m@.firstKey());
  ¦ int[] a = {x, #, y}; java.util.Arrays.sort(a); t.see(a[⟨0¦1¦2⟩]);
⟩";

impl Writer {
    pub(super) fn use_collections(&mut self) -> String {
        self.declare(CELL);
        let (start, statement) = self.pick(&[
            (LIST, ON_LIST),
            (LIST, ON_LIST),
            (DEQUE, ON_DEQUE),
            (SET, ON_SET),
            (MAP, ON_MAP),
            (SORTED, ON_SORTED),
        ]);
        let (ty, value, log) = self.pick(&ELEMENTS);
        let mut template = format!("{start}\n{}\nt.see(c@.size());", self.several(statement));
        if start == LIST {
            template += "\nt.see(c@.isEmpty() ? -1 : c@.get(0));";
        }
        template
            .replace("$step", STEP)
            .replace("$list", "⟨c@¦d@⟩")
            .replace("$index", "⟨0¦0¦1¦t.see(1)¦†⟨-1¦x¦c@.size()⟩⟩")
            .replace("$key", "⟨x¦x¦y¦#⟩")
            .replace("$value", value)
            .replace("$log", log)
            .replace("$type", ty)
    }
}
