use super::{Parsed, Syntax, parse};

fn parsed(text: &str) -> Parsed {
    parse(0.into(), text).unwrap_or_else(|mistake| panic!("{mistake:?}\n{text}"))
}

fn texts_of(root: &Syntax, kind: &str) -> Vec<String> {
    let mut found = Vec::new();
    root.walk(&mut |node| {
        if node.kind == kind {
            found.push(node.text().to_string());
        }
    });
    found
}

/// An expression with square brackets around each operation.
fn grouped(node: &Syntax) -> String {
    let is_operation = node.kind.ends_with("_expression") && node.kind != "parenthesized_expression";
    if !is_operation {
        return node.text().into();
    }
    format!("[{}]", node.children.iter().map(|child| grouped(child)).collect::<Vec<_>>().join(" "))
}

#[test]
fn expressions_group_as_in_java() {
    for (written, meant) in [
        ("(a) - b * 3", "[(a) - [b * 3]]"),
        ("(C.this.k) - (byte) a", "[(C.this.k) - [( byte ) a]]"),
        ("(C.this) + a", "[(C.this) + a]"),
        ("(C.K) + a", "[(C.K) + a]"),
        ("2 * (a) - (b) + c", "[[[2 * (a)] - (b)] + c]"),
        ("(a)++ - b", "[[(a) ++] - b]"),
        ("(int) -a * b", "[[( int ) [- a]] * b]"),
        ("(int) (a) - b", "[[( int ) (a)] - b]"),
        ("(T) ~a", "[( T ) [~ a]]"),
        ("-a++", "[- [a ++]]"),
        ("a+++b", "[[a ++] + b]"),
        ("(a) = (b.c) >>>= 1", "[(a) = [(b.c) >>>= 1]]"),
        ("(a) >> 1 >= 2", "[[(a) >> 1] >= 2]"),
        ("non-sealed", "[non - sealed]"),
        ("(int) yield + record", "[[( int ) yield] + record]"),
        ("\\u0061 \\u002b\\u002b - \\uu0031", "[[a ++] - 1]"),
        ("a\u{200d}b + €", "[ab + €]"),
    ] {
        let file = parsed(&format!("class T {{ int f = {written}; }}"));
        let field = file.root.children[0].get("body").parts().next().unwrap();
        assert_eq!(grouped(field.get("declarator").get("value")), meant);
    }
}

#[test]
fn a_name_in_brackets_is_an_identifier() {
    let file = parsed("class T { int f = (a) - (C.K) + (this.b) - 1; }");
    assert_eq!(texts_of(&file.root, "identifier"), ["T", "f", "a", "C", "K", "b"]);
    assert_eq!(texts_of(&file.root, "this"), ["this"]);
}

#[test]
fn literals_have_their_kind_and_extent() {
    for (kind, literals) in [
        ("decimal_integer_literal", &["0", "0L", "1__0"][..]),
        ("octal_integer_literal", &["0_7", "00", "0__1l"]),
        ("hex_integer_literal", &["0x1__F", "0XEL", "0x1e"]),
        ("binary_integer_literal", &["0B1__0"]),
        ("decimal_floating_point_literal", &["09.5", "00f", "1__0.0_1e-1__0", ".5", "1.", "1D"]),
        ("hex_floating_point_literal", &["0x1.p0_1f", "0x.8P-1"]),
        ("character_literal", &[r"'\u005c0'", r"'\u005c''", r"\u0027a\u0027", "'\"'", r"'\\'"]),
        (
            "string_literal",
            &[r#""\u005c"""#, r#""\\u0022""#, r#""\uu0041/*""#, "\"\"\"\n\"\" \\\"\"\" \\\\\"\"\""],
        ),
    ] {
        let file = parsed(&format!("class T {{ Object f = {}; }}", literals.join("+")));
        assert_eq!(texts_of(&file.root, kind), literals);
    }
}

#[test]
fn an_escape_ends_a_comment() {
    let file = parsed("class T { // \\u000a int a;\n /* \\u002a/ int b; // \\\\u000a int c;\n}");
    assert_eq!(texts_of(&file.root, "variable_declarator"), ["a", "b"]);
}

#[test]
fn rare_forms_of_java_21_are_read() {
    for member in [
        "boolean m() { return o instanceof A.P(int x, A.P(final var y, @N Object z)); }",
        "int m() { return switch (o) { case final Integer i when (i) - 1 > 0 -> 1; case null, default -> 0; }; }",
        "void m(String @N ... rest) { open.Door d; module: for (;;) break module; sealed = yield; yield++; }",
        "sealed interface S permits A {} non-sealed interface A extends S {} @ interface N {}",
    ] {
        assert!(parsed(&format!("class T {{ {member} }}")).unreadable.is_empty(), "{member}");
    }
    parsed("@Deprecated open module to.open { requires transitive; exports to.with to module; }");
}

#[test]
fn only_the_part_at_fault_is_unreadable() {
    let deep = format!("1{}", " + 1".repeat(500));
    let file = parsed(&format!(
        "class T {{
            int before() {{ return 1; }}
            int body() {{ int a = 1;
                return {deep}; }}
            int field = {deep};
            Object anonymous = new Object() {{ @interface N {{ record R() {{}} }} }};
            interface I {{ int K = {deep}; int L = 2; }}
            enum E {{ A({deep}), B; void kept() {{}} }}
            @interface N {{ record R() {{}} int[] v() default {{1}}; }}
            int after() {{ return 2; }}
        }}"
    ));
    let mut found = Vec::new();
    file.root.walk(&mut |node| {
        found.extend(
            node.parts().filter(|part| part.kind == "unreadable").map(|part| (node.kind, part.span.line)),
        );
    });
    found.sort_by_key(|&(_, line)| line);
    let expected = [
        ("block", 4),
        ("class_body", 5),
        ("class_body", 6),
        ("interface_body", 7),
        ("enum_body_declarations", 8),
        ("annotation_type_body", 9),
    ];
    assert_eq!(found, expected);
    assert_eq!(file.unreadable.len(), expected.len());
    assert_eq!(texts_of(&file.root, "method_declaration").len(), 4);
    assert_eq!(texts_of(&file.root, "variable_declarator"), ["L = 2"]);
}

#[test]
fn what_is_certainly_not_java_is_an_error_at_its_place() {
    // `§` marks the place.
    for (marked, cause) in [
        ("void m() { int a = 1§ }", "expected `;`"),
        ("void m() { a = b§ c = d; }", "expected `;`"),
        ("void m() { f(a)§ g(b); }", "expected `;`"),
        ("void m() { a++; b = c.d§ return; }", "expected `;`"),
        ("int a§", "expected `;`"),
        ("int a = 1 +§ ;", "expected an expression"),
        ("void m() { f(a,§); }", "expected an expression"),
        ("void m() { if§ a > 0 {} }", "expected `(`"),
        ("void m() { a.§; }", "expected a name"),
        ("void m() { f§(a; }", "no closing `)`"),
        ("void m() { f(a)§); }", "closes nothing"),
        ("int a = §09;", "malformed"),
        ("int a = §1_;", "malformed"),
        ("String s = §\"a;\n", "not closed"),
        ("§/* a", "not closed"),
        ("int§\u{a0}a;", "a no-break space (U+00A0)"),
        ("int a = 1 §– 2;", "write `-`"),
        ("int §#a;", "only in a comment"),
    ] {
        let marked = format!("class T {{ {marked} }}");
        let Err(mistake) = parse(0.into(), &marked.replace('§', "")) else { panic!("{marked}") };
        assert!(mistake.message.contains(cause), "{marked}: {mistake:?}");
        assert_eq!(Some(mistake.at.start), marked.find('§'), "{marked}");
    }
}
