import com.sun.source.tree.*;
import com.sun.source.util.*;
import java.io.*;
import java.nio.charset.StandardCharsets;
import java.nio.file.*;
import java.util.*;
import java.util.stream.*;
import javax.lang.model.element.*;
import javax.lang.model.type.*;
import javax.lang.model.util.*;
import javax.tools.*;

/**
 * Prints what javac makes of sources, or what it knows of the JDK's classes, as one JSON object a line.
 *
 * <p>A type is an array of its name and its parts: {@code ["[]", ["int"]]}, {@code ["java.util.List", ["T"]]}.
 */
public class Javac {
    static final JavaCompiler COMPILER = ToolProvider.getSystemJavaCompiler();
    static final PrintStream OUT =
            new PrintStream(new BufferedOutputStream(System.out), false, StandardCharsets.UTF_8);

    /** Each line of the file holds the words of one job: `classes` and their names, or a call of javac. */
    public static void main(String[] args) throws IOException {
        for (String line : Files.readAllLines(Path.of(args[0]))) {
            List<String> words = List.of(line.split("\t"));
            if (words.get(0).equals("classes")) {
                describe(words.subList(1, words.size()));
            } else {
                attribute(words);
            }
        }
        OUT.flush();
    }

    static void attribute(List<String> words) throws IOException {
        // Without the last two, javac joins string literals as it parses, and stops at the first error.
        List<String> options = new ArrayList<>(List.of("-proc:none", "-implicit:none", "-Xmaxerrs", "1000000",
                "-XDallowStringFolding=false", "-XDshould-stop.ifError=FLOW"));
        List<String> paths = new ArrayList<>();
        words.forEach(word -> (word.endsWith(".java") ? paths : options).add(word));
        var diagnostics = new DiagnosticCollector<JavaFileObject>();
        var files = COMPILER.getStandardFileManager(null, null, StandardCharsets.UTF_8);
        var task = (JavacTask) COMPILER.getTask(
                Writer.nullWriter(), files, diagnostics, options, null, files.getJavaFileObjectsFromStrings(paths));
        var units = task.parse();
        task.analyze();
        Set<JavaFileObject> faulty = diagnostics.getDiagnostics().stream()
                .filter(found -> found.getKind() == Diagnostic.Kind.ERROR)
                .map(Diagnostic::getSource)
                .collect(Collectors.toSet());
        for (CompilationUnitTree unit : units) {
            OUT.println("{\"path\":" + quoted(unit.getSourceFile().getName())
                    + ",\"compiles\":" + !faulty.contains(unit.getSourceFile())
                    + ",\"expressions\":" + expressions(task, unit) + "}");
        }
    }

    /** For each expression: its range in UTF-16 units, its type, its constant value and the member that it uses. */
    static List<String> expressions(JavacTask task, CompilationUnitTree unit) {
        Trees trees = Trees.instance(task);
        List<String> found = new ArrayList<>();
        new TreePathScanner<Void, Void>() {
            @Override
            public Void scan(Tree tree, Void nothing) {
                if (tree instanceof ExpressionTree || isDelegation(tree)) {
                    TreePath path = new TreePath(getCurrentPath(), tree);
                    long start = trees.getSourcePositions().getStartPosition(unit, tree);
                    long end = trees.getSourcePositions().getEndPosition(unit, tree);
                    TypeMirror type = trees.getTypeMirror(path);
                    if (tree instanceof ExpressionStatementTree statement) {
                        path = new TreePath(path, statement.getExpression());
                        type = trees.getTypeMirror(path);
                    }
                    if (end > start) {
                        String member = member(task.getTypes(), trees.getElement(path));
                        found.add(List.of(start, end, type(type, 0), constant(type), member).toString());
                    }
                }
                return super.scan(tree, nothing);
            }
        }.scan(new TreePath(unit), null);
        return found;
    }

    /** Whether it is the statement {@code this(...);} or {@code super(...);}. */
    static boolean isDelegation(Tree tree) {
        return tree instanceof ExpressionStatementTree statement
                && statement.getExpression() instanceof MethodInvocationTree call
                && List.of("this", "super").contains(call.getMethodSelect().toString());
    }

    /** The tree API has no accessor for the value of a constant expression, but javac's own types do. */
    static String constant(TypeMirror type) {
        Object value = type == null ? null : ((com.sun.tools.javac.code.Type) type).constValue();
        if (value == null || type.getKind() == TypeKind.NULL) {
            return "null";
        } else if (value instanceof String text) {
            return text.chars().boxed().collect(Collectors.toList()).toString();
        } else if (value instanceof Float || value instanceof Double) {
            return Long.toString(Double.doubleToLongBits(((Number) value).doubleValue()));
        }
        return value.toString();
    }

    static String member(Types types, Element element) {
        if (element == null || !(element.getEnclosingElement() instanceof TypeElement owner)) {
            return "null";
        }
        if (element instanceof ExecutableElement method) {
            return quoted(owner.getQualifiedName() + "." + signature(types, method));
        }
        boolean isField = element.getKind().isField() && !element.getSimpleName().contentEquals("this");
        return isField ? quoted(owner.getQualifiedName() + "." + element.getSimpleName()) : "null";
    }

    /** The name with the simple names of the erased parameters, as in {@code append(char[],int,int)}. */
    static String signature(Types types, ExecutableElement method) {
        return method.getParameters().stream()
                .map(param -> simpleName(types.erasure(param.asType())))
                .collect(Collectors.joining(",", method.getSimpleName() + "(", ")"));
    }

    static String simpleName(TypeMirror type) {
        if (type instanceof ArrayType array) {
            return simpleName(array.getComponentType()) + "[]";
        }
        if (type instanceof DeclaredType declared) {
            return declared.asElement().getSimpleName().toString();
        }
        return type.getKind().name().toLowerCase(Locale.ROOT);
    }

    static String type(TypeMirror type, int depth) {
        if (type == null || depth > 8) {
            return "[\"!\"]";
        }
        List<TypeMirror> parts = new ArrayList<>();
        String name = switch (type.getKind()) {
            case ARRAY -> {
                parts.add(((ArrayType) type).getComponentType());
                yield "[]";
            }
            case DECLARED -> {
                for (TypeMirror at = type; at instanceof DeclaredType outer; at = outer.getEnclosingType()) {
                    parts.addAll(0, outer.getTypeArguments());
                }
                yield ((TypeElement) ((DeclaredType) type).asElement()).getQualifiedName().toString();
            }
            case TYPEVAR -> {
                String own = ((TypeVariable) type).asElement().getSimpleName().toString();
                if (own.startsWith("<captured")) {
                    parts.add(((TypeVariable) type).getUpperBound());
                    yield "captured";
                }
                yield own;
            }
            case WILDCARD -> {
                WildcardType wildcard = (WildcardType) type;
                Stream.of(wildcard.getExtendsBound(), wildcard.getSuperBound()).filter(Objects::nonNull).forEach(parts::add);
                yield wildcard.getSuperBound() == null ? "? extends" : "? super";
            }
            case INTERSECTION, UNION -> "&";
            case ERROR, NONE, OTHER, PACKAGE, EXECUTABLE -> "!";
            default -> simpleName(type);
        };
        return Stream.concat(Stream.of(quoted(name)), parts.stream().map(part -> type(part, depth + 1)))
                .collect(Collectors.joining(",", "[", "]"));
    }

    /** The public supertypes and the members of each class, and the classes that one can inherit from the JDK. */
    static void describe(List<String> names) {
        var task = (JavacTask) COMPILER.getTask(null, null, null, null, null, null);
        Elements elements = task.getElements();
        for (String name : names) {
            TypeElement owner = elements.getTypeElement(name);
            List<String> members = new ArrayList<>();
            for (Element member : elements.getAllMembers(owner)) {
                if (isVisible(member) && member instanceof ExecutableElement method) {
                    List<String> types = new ArrayList<>(List.of(type(method.getReturnType(), 0)));
                    method.getParameters().forEach(param -> types.add(type(param.asType(), 0)));
                    // The methods of a superclass that programs cannot name count as the class's own.
                    Element holder = method.getEnclosingElement();
                    String declarer = quoted(isVisible(holder) ? holder.toString() : name);
                    boolean isStatic = method.getModifiers().contains(Modifier.STATIC);
                    members.add(List.of(quoted(signature(task.getTypes(), method)), declarer, isStatic, types).toString());
                }
            }
            Set<String> supertypes = new TreeSet<>();
            addSupertypes(task.getTypes(), owner.asType(), supertypes);
            OUT.println("{\"name\":" + quoted(name) + ",\"is_final\":" + owner.getModifiers().contains(Modifier.FINAL)
                    + ",\"supertypes\":" + supertypes + ",\"methods\":" + members + "}");
        }
        Set<String> nested = new TreeSet<>();
        for (String name : List.of("java.lang", "java.util")) {
            for (TypeElement owner : ElementFilter.typesIn(elements.getPackageElement(name).getEnclosedElements())) {
                boolean isOpen = owner.getKind().isInterface() || ElementFilter.constructorsIn(owner.getEnclosedElements())
                        .stream().anyMatch(Javac::isVisible);
                if (isVisible(owner) && isOpen && !owner.getModifiers().contains(Modifier.FINAL)) {
                    ElementFilter.typesIn(owner.getEnclosedElements()).stream()
                            .filter(Javac::isVisible)
                            .forEach(member -> nested.add(quoted(member.getSimpleName().toString())));
                }
            }
        }
        OUT.println(nested);
    }

    static void addSupertypes(Types types, TypeMirror type, Set<String> found) {
        if (isVisible(types.asElement(type))) {
            found.add(type(type, 0));
        }
        types.directSupertypes(type).forEach(supertype -> addSupertypes(types, supertype, found));
    }

    static boolean isVisible(Element element) {
        return element.getModifiers().contains(Modifier.PUBLIC) || element.getModifiers().contains(Modifier.PROTECTED);
    }

    static String quoted(String text) {
        return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
    }
}
