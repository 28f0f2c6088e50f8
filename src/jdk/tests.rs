//! Every method of the table against a real JVM.

use std::process::Command;

use fastrand::Rng;

use super::*;
use crate::ir::words;

const CALLS: usize = 600;

const TEXTS: &str = "|a|ab|abab|aab|AB|b| a\t|\u{1}x\0|é|😀a|ß|İ|0|-0|+7|-|+|12|1 |2147483647|2147483648|-2147483648|\
    9223372036854775808|1.5|.5|5.|.|1e3|1e|1E-400|2.5f|3d|1ff|NaN|-Infinity|inf|nan|NaNf|0x1p3|1_0|٣|16777217.0000001";

const REALS: [f64; 14] = [
    0.0,
    1.0,
    2.0,
    0.5,
    2.5,
    100.0,
    0.001,
    1e7,
    0.49999999999999994,
    3e9,
    1e19,
    2e23,
    f64::NAN,
    f64::INFINITY,
];

/// Reads a call from each line of a file, and prints its result or its exception.
const DRIVER: &str = r#"
import java.nio.file.*;
import java.util.stream.*;
public class Driver {
    static String text(String word) {
        if (word.equals("null")) return null;
        StringBuilder text = new StringBuilder();
        for (String unit : word.split(",")) if (!unit.isEmpty()) text.append((char) Integer.parseInt(unit));
        return text.toString();
    }
    static String show(Object value) {
        if (value instanceof char[]) value = new String((char[]) value);
        if (value instanceof CharSequence)
            return ((CharSequence) value).chars().mapToObj(unit -> "," + unit).collect(Collectors.joining("", "text", ""));
        if (value instanceof Float || value instanceof Double)
            return "" + Double.doubleToLongBits(((Number) value).doubleValue());
        if (value instanceof Boolean) return (Boolean) value ? "1" : "0";
        return value instanceof Character ? "" + (int) (Character) value : value.toString();
    }
    static Object call(String[] a) {
        switch (a[0]) { CASES }
        throw new Error(a[0]);
    }
    public static void main(String[] args) throws Exception {
        StringBuilder out = new StringBuilder();
        for (String line : Files.readAllLines(Path.of(args[0]))) {
            try { out.append(show(call(line.split(" ", -1)))); }
            catch (RuntimeException e) { out.append(e.getClass().getSimpleName()); }
            out.append('\n');
        }
        System.out.print(out);
    }
}"#;

/// What is called, and the types of the operands with that of the object.
fn parts(method: &Method) -> (&str, Vec<&str>) {
    let (callee, params) = method.signature.trim_end_matches(')').rsplit_once('(').unwrap();
    let mut types: Vec<&str> = params.split_terminator(',').collect();
    if has_object(callee) {
        types.insert(0, "String");
    }
    (callee, types)
}

fn has_object(callee: &str) -> bool {
    callee.starts_with("String") && !matches!(callee, "String.valueOf" | "String.String")
}

/// The case of the driver that calls the method.
fn java_case(method: &Method) -> String {
    let (callee, types) = parts(method);
    let read = |(ty, at): (&&str, usize)| match *ty {
        "boolean" => format!("a[{at}].equals(\"1\")"),
        "char" | "int" | "long" => format!("(({ty}) Long.parseLong(a[{at}]))"),
        "float" | "double" => format!("(({ty}) Double.longBitsToDouble(Long.parseLong(a[{at}])))"),
        "char[]" => format!("text(a[{at}]).toCharArray()"),
        _ => format!("(({ty}) text(a[{at}]))"),
    };
    let args: Vec<String> = types.iter().zip(1..).map(read).collect();
    let code = match callee.split_once('.') {
        Some(("StringBuilder", name)) => {
            format!("var b = new StringBuilder({}); b.{name}({}); return b;", args[0], args[1..].join(", "))
        }
        Some((_, "String")) => format!("return new String({});", args.join(", ")),
        Some((_, name)) if has_object(callee) => {
            format!("return {}.{name}({});", args[0], args[1..].join(", "))
        }
        Some(_) => format!("return {callee}({});", args.join(", ")),
        None if args.len() == 1 => format!("return {callee} {};", args[0]),
        None => format!("return {};", args.join(callee)),
    };
    format!("case \"{}\": {{ {code} }}\n", method.signature)
}

fn listed(units: &[u16]) -> String {
    units.iter().map(|unit| format!(",{unit}")).collect()
}

/// An operand as a run holds it, and as the driver reads it.
fn draw(rng: &mut Rng, ty: &str, may_be_null: bool) -> (i64, String) {
    let texts: Vec<&str> = TEXTS.split('|').collect();
    let count = if rng.bool() { 7 } else { texts.len() };
    let units: Vec<u16> = texts[rng.usize(..count)].encode_utf16().collect();
    let decimal = f64::from(rng.u32(..1_000_000)) / 10f64.powi(rng.i32(0..9));
    let real = [REALS[rng.usize(..REALS.len())], decimal, rng.f64() * 3.0][rng.usize(..3)];
    let real = if rng.u8(..3) == 0 { -real } else { real };
    let number = match ty {
        "boolean" => rng.i64(0..=1),
        "char" => [97, 98, rng.i64(0..140), rng.i64(0..140)][rng.usize(..4)],
        "int" => [rng.i64(-1..4), rng.i64(0..3), rng.i64(0..2), rng.i64(96..100)][rng.usize(..4)],
        "long" => rng.i64(..) >> rng.u32(..64),
        "float" => of_real((real as f32).into()),
        "double" => of_real(real),
        "char[]" => {
            let elements: Vec<i64> = units.iter().map(|&unit| unit.into()).collect();
            return (words::word(&elements).unwrap(), listed(&units));
        }
        _ if may_be_null && rng.u8(..20) == 0 => return (0, "null".into()),
        _ => return (of_text(&units).unwrap(), listed(&units)),
    };
    (number, number.to_string())
}

/// What the driver has to print, if that is known.
fn expected(method: &Method, operands: &[i64], has_null: bool) -> Option<String> {
    if has_null && method.on_null == OnNull::Throws {
        return Some("NullPointerException".into());
    }
    match method.throws {
        Throws::When(class, _) if method.does_throw(operands)? => return Some(class.into()),
        Throws::Outside(condition) => {
            let length = Expr::Int(text(operands[0])?.len() as i64);
            let operands: Vec<Expr> = operands.iter().map(|&value| Expr::Int(value)).collect();
            if condition(&operands, &length).evaluate(&|_| None)? != 0 {
                return Some(OUT_OF_TEXT.into());
            }
        }
        _ => {}
    }
    let result = method.result(operands)?;
    assert!(method.least.is_none_or(|least| least <= result), "{}", method.signature);
    let units = match method.signature {
        "String.toCharArray()" => Args(&[result]).chars(0),
        _ => text(result),
    };
    Some(units.map_or(result.to_string(), |units| format!("text{}", listed(&units))))
}

#[test]
fn every_known_result_and_exception_is_that_of_a_jvm() {
    let mut methods: Vec<&Method> = METHODS.values().collect();
    methods.sort_by_key(|method| method.signature);
    let (mut rng, mut calls) = (Rng::with_seed(1), Vec::new());
    for &method in &methods {
        let (callee, types) = parts(method);
        let before = calls.len();
        for _ in 0..CALLS {
            let may_be_null = |at| method.on_null != OnNull::Unclear && !(at == 0 && has_object(callee));
            let drawn = types.iter().enumerate().map(|(at, ty)| draw(&mut rng, ty, may_be_null(at)));
            let (operands, words): (Vec<i64>, Vec<String>) = drawn.unzip();
            if let Some(result) = expected(method, &operands, words.iter().any(|word| word == "null")) {
                calls.push((method, operands, format!("{} {}\n", method.signature, words.join(" ")), result));
            }
        }
        assert!(calls.len() - before > CALLS / 4, "few results of {} are known", method.signature);
    }

    let folder = tempfile::tempdir().unwrap();
    let (driver, input) = (folder.path().join("Driver.java"), folder.path().join("calls"));
    let cases: String = methods.iter().map(|method| java_case(method)).collect();
    std::fs::write(&driver, DRIVER.replace("CASES", &cases)).unwrap();
    std::fs::write(&input, calls.iter().map(|call| call.2.as_str()).collect::<String>()).unwrap();
    let output = Command::new("java").args([driver, input]).output().expect("this test needs a JDK");
    let printed = String::from_utf8(output.stdout).unwrap();
    assert_eq!(printed.lines().count(), calls.len(), "{}", String::from_utf8_lossy(&output.stderr));

    let mut differences = Vec::new();
    for ((method, operands, line, ours), theirs) in calls.iter().zip(printed.lines()) {
        let is_off_by =
            |error| method.result_off_by(operands, error).is_some_and(|it| it.to_string() == theirs);
        if ours != theirs && !(method.is_approximate && (is_off_by(1) || is_off_by(-1))) {
            differences.push(format!("{}: {ours}, but on the JVM {theirs}", line.trim_end()));
        }
    }
    assert!(differences.is_empty(), "{}", differences.join("\n"));
}
