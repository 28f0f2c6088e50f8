import java.io.*;
import java.lang.reflect.*;
import java.net.URI;
import java.nio.file.*;
import java.util.*;
import javax.tools.*;

/**
 * Compiles programs in memory and runs each, with its twin if it has one.
 *
 * <p>The arguments are Checked.java and a file of programs. In that, a form feed starts a program, and a zero
 * character each of its parts: the name of its class, then its source files. For each program one line is printed:
 * {@code refused MESSAGE}, or {@code exact} or {@code overflowed} and then the result or {@code throws}.
 */
public class Runner {
    /** How many programs are compiled together. One that is refused makes the others compile again. */
    static final int GROUP = 100;

    static final JavaCompiler JAVAC = ToolProvider.getSystemJavaCompiler();
    static final JavaFileManager PLATFORM = JAVAC.getStandardFileManager(null, null, null);

    static class Source extends SimpleJavaFileObject {
        final String program;
        final String text;

        Source(String program, String text) {
            super(URI.create("string:///" + program + ".java"), Kind.SOURCE);
            this.program = program;
            this.text = text;
        }

        @Override public CharSequence getCharContent(boolean ignoreErrors) { return text; }

        @Override public boolean isNameCompatible(String name, Kind kind) { return !name.endsWith("-info"); }
    }

    static class Classes extends ClassLoader {
        final Map<String, ByteArrayOutputStream> compiled = new HashMap<>();

        @Override protected Class<?> findClass(String name) throws ClassNotFoundException {
            if (!compiled.containsKey(name)) throw new ClassNotFoundException(name);
            byte[] bytes = compiled.get(name).toByteArray();
            return defineClass(name, bytes, 0, bytes.length);
        }
    }

    public static void main(String[] args) throws Exception {
        PrintStream results = System.out;
        PrintStream errors = System.err;
        Source checked = new Source("Checked", Files.readString(Path.of(args[0])));
        List<String> programs = List.of(Files.readString(Path.of(args[1])).substring(1).split("\f"));
        System.setOut(new PrintStream(OutputStream.nullOutputStream()));
        System.setErr(System.out);
        try {
            for (int start = 0; start < programs.size(); start += GROUP) {
                runGroup(programs.subList(start, Math.min(start + GROUP, programs.size())), checked, results);
            }
        } finally {
            System.setErr(errors);
        }
    }

    static void runGroup(List<String> programs, Source checked, PrintStream results) throws Exception {
        List<String> names = new ArrayList<>();
        List<Source> sources = new ArrayList<>(List.of(checked));
        for (String program : programs) {
            String[] parts = program.split("\0");
            names.add(parts[0]);
            for (int i = 1; i < parts.length; i++) sources.add(new Source(parts[0], parts[i]));
        }
        Map<String, String> refused = new HashMap<>();
        Classes classes = compile(sources, refused);
        for (String name : names) {
            results.println(refused.containsKey(name) ? "refused " + refused.get(name) : judge(classes, name));
        }
    }

    /** Leaves out the programs that have errors, and notes the first of each. */
    static Classes compile(List<Source> sources, Map<String, String> refused) {
        Classes classes = new Classes();
        classes.setDefaultAssertionStatus(true);
        JavaFileManager files = new ForwardingJavaFileManager<>(PLATFORM) {
            @Override
            public JavaFileObject getJavaFileForOutput(Location in, String name, JavaFileObject.Kind kind, FileObject from) {
                return new SimpleJavaFileObject(URI.create("bytes:///" + name), kind) {
                    @Override public OutputStream openOutputStream() {
                        classes.compiled.put(name, new ByteArrayOutputStream());
                        return classes.compiled.get(name);
                    }
                };
            }
        };
        // Before JDK 19, the default concatenation calls toString later than the language says. It is slower, too.
        List<String> options = List.of("-proc:none", "-nowarn", "-g:none", "-XDstringConcat=inline");
        DiagnosticCollector<JavaFileObject> diagnostics = new DiagnosticCollector<>();
        if (JAVAC.getTask(null, files, diagnostics, options, null, sources).call()) return classes;

        for (Diagnostic<? extends JavaFileObject> error : diagnostics.getDiagnostics()) {
            if (error.getKind() == Diagnostic.Kind.ERROR && error.getSource() instanceof Source source) {
                String message = "line " + error.getLineNumber() + ": " + error.getMessage(Locale.ROOT);
                refused.putIfAbsent(source.program, message.replaceAll("\\s+", " "));
            }
        }
        if (!sources.removeIf(source -> refused.containsKey(source.program))) {
            throw new IllegalStateException("javac failed: " + diagnostics.getDiagnostics());
        }
        return compile(sources, refused);
    }

    static String judge(Classes classes, String name) throws Exception {
        Field overflowed = classes.loadClass("twin.Checked").getField("overflowed");
        overflowed.set(null, false);
        String outcome;
        try {
            outcome = run(classes, name);
        } catch (VerifyError invalid) {
            return "refused javac makes invalid bytecode of it";
        }
        if (!classes.compiled.containsKey("twin." + name)) return "exact " + outcome;
        String ofTwin = run(classes, "twin." + name);
        if (!outcome.equals(ofTwin)) return "refused it gives " + outcome + ", and its twin " + ofTwin;
        return (overflowed.getBoolean(null) ? "overflowed " : "exact ") + outcome;
    }

    static String run(Classes classes, String name) throws Exception {
        Method run = classes.loadClass(name).getDeclaredMethod("run");
        run.setAccessible(true);
        try {
            return run.invoke(null).toString();
        } catch (InvocationTargetException thrown) {
            // These are failures of the JVM, and not of the program.
            if (thrown.getCause() instanceof VirtualMachineError || thrown.getCause() instanceof LinkageError) {
                throw new IllegalStateException(name, thrown);
            }
            return "throws";
        }
    }
}
