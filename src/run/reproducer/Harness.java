/** Builds objects by reflection, calls one method, and compares what happens with a prediction. */
class Harness {
    /** An object by its number; 0 is null. */
    record Ref(int number) {}

    /** A string, boxed number or generic item by its rank; 0 is null. */
    record Opaque(long rank) {}

    /** A class, with each of its fields as a sort and a name. */
    record Layout(String type, String[] fields) {}

    /** What is done with one field of a row. */
    interface FieldAction { void apply(int number, String name, Object value) throws Exception; }

    record Statics(Class<?> owner) {}

    /** A sequence whose class is chosen when it is first put into a place that has a type. */
    record Unmade(List<Object> elements) {}

    /** How long a run that should never end is watched, and how much memory it may take meanwhile. */
    static final long PATIENCE_MILLIS = 2000, MEMORY_BYTES = 512L << 20;

    /** The most lines that are printed of a state or a stack trace. */
    static final int LINES = 60;

    /** The names of the classes that each loader has from the sources. */
    static final Map<ClassLoader, Set<String>> COMPILED = new HashMap<>();

    final ClassLoader loader;
    final Map<Long, Layout> layouts = new HashMap<>();
    final Map<Object, Integer> numbers = new IdentityHashMap<>();
    final Map<Integer, Object> objects = new HashMap<>();
    final Map<Integer, Class<?>> elementTypes = new HashMap<>();
    final Map<Integer, Object> mapped = new HashMap<>();
    final Map<List<Object>, Object> items = new HashMap<>();
    final List<String> observed = new ArrayList<>();
    final List<String> differences = new ArrayList<>();
    Object result;
    Class<?> resultType;
    volatile Throwable thrown;
    boolean waits = true;
    Thread running;

    Harness(ClassLoader loader) { this.loader = loader; }

    static Ref ref(int number) { return new Ref(number); }

    static Opaque opaque(long rank) { return new Opaque(rank); }

    static JavaFileObject source(String name, String... parts) throws Exception {
        return new SimpleJavaFileObject(new URI("text", null, "/" + name, null), JavaFileObject.Kind.SOURCE) {
            @Override public CharSequence getCharContent(boolean lenient) { return String.join("", parts); }
        };
    }

    /** Compiles `files`, or `copies` if there are none, in memory. The classes have assertions on. */
    static ClassLoader compile(String[] files, JavaFileObject... copies) {
        JavaCompiler compiler = Objects.requireNonNull(ToolProvider.getSystemJavaCompiler(), "a JDK is needed");
        StandardJavaFileManager disk = compiler.getStandardFileManager(null, null, null);
        Map<String, ByteArrayOutputStream> classes = new HashMap<>();
        JavaFileManager memory = new ForwardingJavaFileManager<JavaFileManager>(disk) {
            @Override public JavaFileObject getJavaFileForOutput(
                    Location where, String name, JavaFileObject.Kind kind, FileObject sibling) {
                return new SimpleJavaFileObject(URI.create("class:/" + classes.size()), kind) {
                    @Override public OutputStream openOutputStream() {
                        return classes.computeIfAbsent(name, key -> new ByteArrayOutputStream());
                    }
                };
            }
        };
        var sources = files.length > 0 ? disk.getJavaFileObjects(files) : List.of(copies);
        if (!compiler.getTask(null, memory, null, List.of("-proc:none", "-nowarn"), null, sources).call()) {
            throw new IllegalStateException("the sources do not compile; give all that they need as arguments");
        }
        ClassLoader loader = new ClassLoader(ClassLoader.getSystemClassLoader()) {
            @Override protected Class<?> loadClass(String name, boolean link) throws ClassNotFoundException {
                if (!classes.containsKey(name)) return super.loadClass(name, link);
                byte[] code = classes.get(name).toByteArray();
                Class<?> loaded = findLoadedClass(name);
                return loaded != null ? loaded : defineClass(name, code, 0, code.length);
            }
        };
        loader.setDefaultAssertionStatus(true);
        COMPILED.put(loader, new TreeSet<>(classes.keySet()));
        return loader;
    }

    /** Makes an object without running a constructor. After `static`, the number stands for a static field. */
    void make(int number, String type) throws Exception {
        Class<?> named = Class.forName(type.replace("static ", ""), true, loader);
        name(number, type.startsWith("static ") ? new Statics(named) : someObject(named));
    }

    /** A run never depends on the class behind an abstract one, so any class below it will do. */
    Object someObject(Class<?> type) throws Exception {
        if (type.isInterface() || !Modifier.isAbstract(type.getModifiers())) return allocate(type);
        for (String name : COMPILED.getOrDefault(loader, Set.of())) {
            Class<?> other = Class.forName(name, false, loader);
            if (type.isAssignableFrom(other) && !Modifier.isAbstract(other.getModifiers())) return allocate(other);
        }
        throw new IllegalStateException("no class of the sources extends " + type.getName());
    }

    void name(int number, Object object) {
        objects.put(number, object);
        numbers.put(object, number);
    }

    void layout(long index, String type, String... fields) { layouts.put(index, new Layout(type, fields)); }

    /** Makes many objects. A row has the number of one, the index of its layout, and its fields. */
    void makeAll(String... text) throws Exception {
        long[] rows = parse(text);
        for (int at = 0; at < rows.length; at += 2 + layouts.get(rows[at + 1]).fields.length) {
            make((int) rows[at], layouts.get(rows[at + 1]).type);
        }
        forFields(rows, this::set);
    }

    void expectAll(String... text) throws Exception { forFields(parse(text), this::expect); }

    void forFields(long[] rows, FieldAction action) throws Exception {
        for (int at = 0; at < rows.length; ) {
            int number = (int) rows[at++];
            for (String field : layouts.get(rows[at++]).fields) {
                String[] words = field.split(" ");
                action.apply(number, words[1], value(words[0], rows[at++]));
            }
        }
    }

    static Object value(String sort, long n) {
        return switch (sort) {
            case "ref" -> ref((int) n);
            case "opaque" -> opaque(n);
            case "boolean" -> n != 0;
            default -> n;
        };
    }

    void makeArray(int number, String type, int length) throws Exception {
        name(number, Array.newInstance(Class.forName(type, false, loader).getComponentType(), length));
    }

    /** The type is a family, and the names of arrays of its elements and of its values. Each value is 0 or null. */
    void makeCollection(int number, String type) throws Exception {
        String[] words = type.split(" ");
        elementTypes.put(number, Class.forName(words[1], false, loader).getComponentType());
        Class<?> values = Class.forName(words[words.length - 1], false, loader).getComponentType();
        mapped.put(number, values == Double.class || values == Float.class ? null : number(0, values));
        name(number, switch (words[0]) {
            case "Bag" -> new PriorityQueue<>();
            case "Set" -> new LinkedHashSet<>();
            case "Map" -> new LinkedHashMap<>();
            default -> new Unmade(new ArrayList<>());
        });
    }

    @SuppressWarnings("unchecked")
    static void add(Object collection, Object element, Object value) {
        if (collection instanceof Unmade unmade) unmade.elements.add(element);
        else if (collection instanceof Map) ((Map<Object, Object>) collection).put(element, value);
        else ((Collection<Object>) collection).add(element);
    }

    Object made(int number, Class<?> type) {
        if (objects.get(number) instanceof Unmade unmade) {
            Collection<Object> made = type == ArrayList.class ? new ArrayList<>() : type == Stack.class ? new Stack<>()
                    : type == ArrayDeque.class ? new ArrayDeque<>() : new LinkedList<>();
            made.addAll(unmade.elements);
            name(number, made);
        }
        Object object = objects.get(number);
        if (type == TreeSet.class && object instanceof LinkedHashSet<?> set) name(number, new TreeSet<>(set));
        if (type == TreeMap.class && object instanceof LinkedHashMap<?, ?> map) name(number, new TreeMap<>(map));
        return objects.get(number);
    }

    void expectCollection(int number, Collection<?> actual, String sort, long[] all) throws Exception {
        compare("#" + number + ".size()", all.length, actual.size(), int.class);
        List<Object> elements = new ArrayList<>(actual);
        if (actual instanceof Set || actual instanceof PriorityQueue) {
            // A set of objects has no order to compare them in.
            if (!sort.equals("number")) return;
            elements.sort(Comparator.comparingLong(it -> it instanceof Character c ? c : ((Number) it).longValue()));
        }
        for (int i = 0; i < Math.min(all.length, elements.size()); i++) {
            Object element = elements.get(i);
            compare("#" + number + "[" + i + "]", value(sort, all[i]), element, element == null ? Object.class : element.getClass());
        }
    }

    void setElements(int number, String sort, String... text) throws Exception {
        Object array = objects.get(number);
        long[] all = parse(text);
        if (elementTypes.containsKey(number)) {
            for (long n : all) add(array, convert(value(sort, n), elementTypes.get(number)), mapped.get(number));
            return;
        }
        Class<?> type = array.getClass().getComponentType();
        for (int i = 0; i < all.length; i++) {
            Array.set(array, i, convert(value(type == boolean.class ? "boolean" : sort, all[i]), type));
        }
    }

    void expectElements(int number, String sort, String... text) throws Exception {
        Object array = objects.get(number);
        long[] all = parse(text);
        if (array instanceof Map<?, ?> map) array = map.keySet();
        if (array instanceof Collection<?> collection) expectCollection(number, collection, sort, all);
        if (array == null || !array.getClass().isArray()) return;
        Class<?> type = array.getClass().getComponentType();
        compare("#" + number + ".length", all.length, Array.getLength(array), int.class);
        for (int i = 0; i < Math.min(all.length, Array.getLength(array)); i++) {
            Object expected = value(type == boolean.class ? "boolean" : sort, all[i]);
            compare("#" + number + "[" + i + "]", expected, Array.get(array, i), type);
        }
    }

    static long[] parse(String... text) {
        String[] words = String.join("", text).split(" ");
        return Arrays.stream(words).filter(word -> !word.isEmpty()).mapToLong(Long::parseLong).toArray();
    }

    /** Sets the results of native methods, in the order of the calls. Their bodies in the copy read them. */
    void choose(String... text) {
        System.getProperties().put("heaplore.choices", Arrays.stream(parse(text)).iterator());
    }

    /** Makes `call` leave the method running. */
    void doNotWait() { waits = false; }

    void set(int number, String name, Object value) throws Exception {
        Field field = field(objects.get(number), name);
        if (field == null) return;
        Object converted = convert(value, field.getType());
        try {
            field.set(objects.get(number), converted);
        } catch (IllegalAccessException refused) {
            setFinal(field, objects.get(number), converted);
        }
    }

    /** Reflection refuses the final fields of a record, and those that are static. */
    static void setFinal(Field field, Object object, Object value) throws Exception {
        Field lookup = java.lang.invoke.MethodHandles.Lookup.class.getDeclaredField("IMPL_LOOKUP");
        Object unsafe = unsafe();
        Object base = unsafe.getClass().getMethod("staticFieldBase", Field.class).invoke(unsafe, lookup);
        Object offset = unsafe.getClass().getMethod("staticFieldOffset", Field.class).invoke(unsafe, lookup);
        Method read = unsafe.getClass().getMethod("getObject", Object.class, long.class);
        var trusted = (java.lang.invoke.MethodHandles.Lookup) read.invoke(unsafe, base, offset);
        Class<?> owner = field.getDeclaringClass();
        try {
            if (object instanceof Statics) trusted.findStaticSetter(owner, field.getName(), field.getType()).invoke(value);
            else trusted.findSetter(owner, field.getName(), field.getType()).invoke(object, value);
        } catch (Throwable refused) {
            throw new IllegalStateException("the field " + field + " cannot be set", refused);
        }
    }

    /** Notes a sequence, bag or set of the precondition, for the report. */
    void given(String name, String brackets, List<?> elements) throws Exception {
        StringJoiner shown = new StringJoiner(", ", brackets.substring(0, 1), brackets.substring(1));
        for (Object element : elements) {
            shown.add(element instanceof Number ? element.toString() : show(convert(element, Object.class)));
        }
        observed.add("at entry, " + name + " = " + shown);
    }

    /** Calls a method, or a constructor if `name` is null. The receiver, if any, is the first argument. */
    void call(String type, String name, List<String> parameters, Object... args) throws Exception {
        Executable target = find(loader.loadClass(type), name, parameters);
        Class<?>[] types = target.getParameterTypes();
        Object[] values = new Object[types.length];
        for (int i = 1; i <= parameters.size(); i++) {
            values[types.length - i] = convert(args[args.length - i], types[types.length - i]);
        }
        Ref self = args.length > parameters.size() ? (Ref) args[0] : ref(0);
        Object receiver = objects.get(self.number);
        if (types.length > parameters.size()) {
            Field outer = field(receiver, "this$0");
            values[0] = outer == null ? null : outer.get(receiver);
            if (values[0] == null) values[0] = allocate(types[0]);
        }
        target.setAccessible(true);
        running = new Thread(null, () -> invoke(target, self, values), "entry", (waits ? 256L : 32L) << 20);
        running.setDaemon(true);
        running.start();
        if (waits) running.join();
    }

    void invoke(Executable target, Ref self, Object[] values) {
        try {
            if (target instanceof Method method) {
                resultType = method.getReturnType();
                result = method.invoke(objects.get(self.number), values);
            } else {
                name(self.number, ((Constructor<?>) target).newInstance(values));
            }
        } catch (InvocationTargetException wrapped) {
            thrown = wrapped.getCause();
        } catch (ReflectiveOperationException | RuntimeException | LinkageError refused) {
            differences.add("the method could not be called: " + refused);
        }
    }

    void expectThrow(String simpleName) {
        if (thrown != null && thrown.getClass().getSimpleName().equals(simpleName)) return;
        differences.add("expected " + simpleName + ", but " + (thrown == null ? "it returned" : "got " + thrown));
    }

    void expectReturn() {
        if (thrown != null) differences.add("expected a return, but got " + thrown);
    }

    /** Expects that the call overflows the stack, fills the memory or is still running, inside this method. */
    void expectEndless(String type, String name) throws Exception {
        Runtime runtime = Runtime.getRuntime();
        long start = System.nanoTime(), millis = 0, used = 0;
        while (running.isAlive() && millis < PATIENCE_MILLIS && used < MEMORY_BYTES) {
            running.join(20);
            millis = (System.nanoTime() - start) / 1_000_000;
            used = runtime.totalMemory() - runtime.freeMemory();
        }
        StackTraceElement[] stack = running.getStackTrace();
        String event = "still running after " + millis + " ms, with " + (used >> 20) + " MB in use,";
        if (thrown instanceof StackOverflowError || thrown instanceof OutOfMemoryError) {
            stack = thrown.getStackTrace();
            event = thrown.getClass().getSimpleName();
        } else if (!running.isAlive()) {
            differences.add("expected no end, but " + (thrown == null ? "it returned" : "got " + thrown));
            return;
        }
        // A JVM that is out of memory may have no room for a stack trace.
        boolean inside = stack.length == 0 && thrown instanceof OutOfMemoryError;
        for (StackTraceElement frame : stack) {
            inside |= frame.getMethodName().equals(name) && (type.isEmpty() || frame.getClassName().equals(type));
        }
        if (inside) observed.add(event + " in " + name);
        else differences.add(event + " outside " + name);
    }

    void expectResult(Object value) throws Exception {
        if (thrown == null && resultType != null) compare("result", value, result, resultType);
    }

    void expect(int number, String name, Object value) throws Exception {
        Object object = objects.get(number);
        Field field = object == null ? null : field(object, name);
        if (field != null) compare("#" + number + "." + name, value, field.get(object), field.getType());
    }

    /** Prints what happened. The status is 1 if that is the predicted failure, and else 0. */
    int report(String failure, String evidence) {
        if (thrown != null) {
            StackTraceElement[] stack = thrown.getStackTrace();
            thrown.setStackTrace(Arrays.copyOf(stack, Math.min(stack.length, LINES)));
            thrown.printStackTrace(System.out);
        }
        if (!differences.isEmpty()) {
            print(differences);
            System.out.println("Not reproduced: " + failure);
            return 0;
        }
        print(observed);
        System.out.println("Reproduced: " + failure);
        System.out.println(evidence);
        return 1;
    }

    static void print(List<String> lines) {
        lines.stream().limit(LINES).forEach(System.out::println);
        if (lines.size() > LINES) System.out.println("... and " + (lines.size() - LINES) + " more");
    }

    /** An object that the method made gets its number where it is first seen. */
    void compare(String place, Object expected, Object actual, Class<?> type) throws Exception {
        boolean equal;
        if (expected instanceof Ref ref) {
            boolean isNew = actual != null && !numbers.containsKey(actual);
            if (isNew && ref.number != 0 && !objects.containsKey(ref.number)) name(ref.number, actual);
            equal = objects.get(ref.number) == actual && (actual == null) == (ref.number == 0);
        } else if (expected instanceof Opaque item) {
            boolean traced = actual instanceof Integer || items.containsValue(actual);
            equal = type.isPrimitive() || (actual == null) == (item.rank == 0)
                    && (!traced || actual.equals(convert(expected, type)));
        } else if (expected instanceof Number number) {
            long value = actual instanceof Character letter ? letter : ((Number) actual).longValue();
            equal = value == number.longValue();
        } else {
            equal = expected.equals(actual);
        }
        String shown = place + " = " + show(actual);
        if (equal) observed.add(shown);
        else differences.add(shown + ", but " + expected + " was predicted");
    }

    String show(Object value) {
        if (numbers.containsKey(value)) return "#" + numbers.get(value);
        boolean plain = value == null || value.getClass().getName().startsWith("java.lang.");
        return plain ? String.valueOf(value) : "a " + value.getClass().getName();
    }

    Object convert(Object value, Class<?> type) throws Exception {
        if (value instanceof Ref ref) return made(ref.number, type);
        if (value instanceof Number number) return number(number.longValue(), type);
        if (!(value instanceof Opaque item)) return value;
        if (item.rank == 0 && !type.isPrimitive()) return null;
        // One object for each rank, whether it stands in a generic field or in an `Integer`.
        Class<?> kind = type.isAssignableFrom(Integer.class) ? Integer.class : type;
        List<Object> key = List.of(kind, item.rank);
        if (!items.containsKey(key)) items.put(key, item(item.rank > 0 ? item.rank - 1 : item.rank, kind));
        return items.get(key);
    }

    /** A value of `type` whose order, where it has one, is that of `n`. */
    Object item(long n, Class<?> type) throws Exception {
        if (type.isAssignableFrom(String.class)) return String.valueOf((char) ('a' + n));
        if (type == Boolean.class) return n != 0;
        if (type.isArray()) return Array.newInstance(type.getComponentType(), 0);
        if (type.isEnum()) return type.getEnumConstants()[Math.floorMod(n, type.getEnumConstants().length)];
        Object number = number(n, type);
        return number != null ? number : allocate(type);
    }

    static Object number(long n, Class<?> type) {
        if (type == int.class || type == Integer.class) return Math.toIntExact(n);
        if (type == long.class || type == Long.class) return n;
        if (type == short.class || type == Short.class) return (short) n;
        if (type == byte.class || type == Byte.class) return (byte) n;
        if (type == char.class || type == Character.class) return (char) n;
        if (type == double.class || type == Double.class) return (double) n;
        if (type == float.class || type == Float.class) return (float) n;
        return null;
    }

    static Object unsafe() throws Exception {
        Field unsafe = Class.forName("sun.misc.Unsafe").getDeclaredField("theUnsafe");
        unsafe.setAccessible(true);
        return unsafe.get(null);
    }

    static Object zero(Class<?> type) {
        return type.isPrimitive() && type != void.class ? Array.get(Array.newInstance(type, 1), 0) : null;
    }

    static Object allocate(Class<?> type) throws Exception {
        ClassLoader loader = type.getClassLoader();
        if (type.isInterface()) return Proxy.newProxyInstance(loader, new Class<?>[] {type}, (p, m, a) -> zero(m.getReturnType()));
        return unsafe().getClass().getMethod("allocateInstance", Class.class).invoke(unsafe(), type);
    }

    /**
     * Null only for a link to the enclosing instance that the compiler has left out. Each `super$` before the name
     * passes over one field that hides it.
     */
    static Field field(Object object, String written) throws Exception {
        String name = written.replace("super$", "");
        int hidden = (written.length() - name.length()) / "super$".length();
        boolean outer = name.equals("this$0");
        Class<?> type = object instanceof Statics statics ? statics.owner : object.getClass();
        for (; type != null; type = type.getSuperclass()) {
            for (Field field : type.getDeclaredFields()) {
                if (!(outer ? field.getName().startsWith("this$") : field.getName().equals(name))) continue;
                if (Modifier.isStatic(field.getModifiers()) != object instanceof Statics || hidden-- > 0) continue;
                field.setAccessible(true);
                return field;
            }
        }
        if (outer) return null;
        throw new NoSuchFieldException(name);
    }

    /** Of the overloads with this many parameters, the one with the most types spelled as in `parameters`. */
    static Executable find(Class<?> type, String name, List<String> parameters) throws Exception {
        boolean inner = name == null && type.isMemberClass() && !Modifier.isStatic(type.getModifiers());
        Executable best = null;
        int most = -1;
        for (Executable candidate : name == null ? type.getDeclaredConstructors() : type.getDeclaredMethods()) {
            Class<?>[] types = candidate.getParameterTypes();
            if (name != null && !candidate.getName().equals(name) || candidate.isSynthetic()) continue;
            if (types.length != parameters.size() + (inner ? 1 : 0)) continue;
            int score = 0;
            for (int i = 0; i < parameters.size(); i++) {
                Class<?> parameter = types[i + (inner ? 1 : 0)];
                if (parameter.getSimpleName().equals(parameters.get(i))) score += 2;
                else if (parameter == Object.class || parameter == Comparable.class) score += 1;
            }
            if (score > most) {
                best = candidate;
                most = score;
            }
        }
        if (best == null) throw new NoSuchMethodException(type.getName() + "." + name);
        return best;
    }
}
