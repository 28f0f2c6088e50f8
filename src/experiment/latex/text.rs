//! Users' text as pdflatex can set it in its default fonts.

use crate::experiment::table::on_one_line;

/// Characters beyond ASCII that pdflatex knows without a package.
const KNOWN: &str = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿ\
    ĀāĂăĆćČčĎďĒēĖėĚěĞğĪīİıĹĺĽľŁłŃńŇňŌōŐőŒœŔŕŘřŚśŞşŠšŢţŤťŪūŮůŰűŸŹźŻżŽž–—‘’“”…¡¿\u{a0}";

/// Characters that it has in mathematics, each before its command.
const MATHEMATICS: &str = "≤le ≥ge ≠ne ≈approx ≡equiv ±pm ×times ÷div ·cdot ∗ast ∞infty ∅emptyset ∈in ∉notin \
    ⊂subset ⊆subseteq ∪cup ∩cap ∧wedge ∨vee ¬neg ∀forall ∃exists ⊢vdash ⊨models ⊤top ⊥bot →rightarrow \
    ←leftarrow ↔leftrightarrow ⇒Rightarrow ⇔Leftrightarrow ↦mapsto αalpha βbeta γgamma δdelta εvarepsilon \
    ζzeta ηeta θtheta ιiota κkappa λlambda μmu µmu νnu ξxi πpi ρrho σsigma τtau υupsilon φvarphi χchi ψpsi \
    ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΦPhi ΨPsi ΩOmega";

pub fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        // At the start of a row, `[` or `*` would belong to the `\\` before it.
        '[' | ']' | '*' => format!("{{{c}}}"),
        '\\' => "\\textbackslash{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '<' => "\\textless{}".into(),
        '>' => "\\textgreater{}".into(),
        '|' => "\\textbar{}".into(),
        _ => c.into(),
    };
    let text: String = on_one_line(text).map(escape).collect();
    // Hyphens in a row would be set as a dash. The second pass is for an odd number of them.
    settable(&text).replace("--", "-{}-").replace("--", "-{}-")
}

/// Replaces the characters that would stop pdflatex. One that no font has is shown by its number.
pub fn settable(text: &str) -> String {
    let replace = |c: char| match command(c) {
        _ if c.is_ascii() || KNOWN.contains(c) => c.into(),
        Some(command) => format!("\\ensuremath{{\\{command}}}"),
        None => format!("{{[}}U+{:04X}{{]}}", u32::from(c)),
    };
    text.chars().map(replace).collect()
}

fn command(c: char) -> Option<&'static str> {
    if c.is_ascii() { None } else { MATHEMATICS.split(' ').find_map(|entry| entry.strip_prefix(c)) }
}

/// At least the width of a text in Computer Modern, in em.
pub fn width(text: &str) -> f64 {
    let of = |c: char| match c {
        'i' | 'j' | 'l' | 'f' | ' ' | '.' | ',' | ':' | '-' => 0.36,
        'r' | 's' | 't' | '(' | ')' => 0.4,
        '0'..='9' | '/' | 'a' | 'c' | 'e' | 'g' | 'o' | 'z' => 0.5,
        'm' | 'M' | 'W' => 1.03,
        'w' => 0.75,
        'a'..='z' => 0.56,
        _ if c.is_ascii() => 0.84,
        _ if KNOWN.contains(c) || command(c).is_some() => 1.2,
        _ => 5.5,
    };
    text.chars().map(of).sum()
}

/// Lines of at most this width, which give the text when they are joined. They end after a space or a full stop
/// where they can.
pub fn wrapped(text: &str, most: f64) -> Vec<String> {
    let (mut lines, mut line) = (Vec::new(), String::new());
    for word in text.split_inclusive([' ', '.']) {
        if !line.is_empty() && width(&line) + width(word.trim_end()) > most {
            lines.push(std::mem::take(&mut line));
        }
        for c in word.chars() {
            if c != ' ' && !line.is_empty() && width(&line) + width(&c.to_string()) > most {
                lines.push(std::mem::take(&mut line));
            }
            line.push(c);
        }
    }
    lines.push(line);
    lines
}

#[cfg(test)]
mod tests {
    use super::escaped;

    #[test]
    fn only_what_pdflatex_knows_stays_as_it_is() {
        assert_eq!(
            escaped("café ≤ λ 树 ą ---x"),
            r"café \ensuremath{\le} \ensuremath{\lambda} {[}U+6811{]} {[}U+0105{]} -{}-{}-x"
        );
    }
}
