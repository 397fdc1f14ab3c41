//! Translates the types that Rust and the shim share into C++.

/// The C++ for each type of `source` that has a `repr`, and for each constant that is a literal.
///
/// This goes line by line, as rustfmt lays them out. `is_odr` becomes `IsOdr`, and `Size::UNKNOWN`
/// becomes `SizeUnknown`.
pub fn translate(source: &str) -> Result<String, String> {
    let lines = source
        .lines()
        .map(|line| line.trim().replace("pub(crate) ", "").replace("pub(super) ", ""));
    let (mut header, mut repr, mut owner) = (String::new(), None, String::new());
    for line in lines.filter(|line| !line.starts_with("//")) {
        let words: Vec<_> =
            line.split(|c| " ,:;<>(){}[]=".contains(c)).filter(|word| !word.is_empty()).collect();
        match (repr.as_deref(), &words[..]) {
            (_, ["#", "repr", wanted]) => repr = Some(wanted.to_string()),
            (_, ["#", ..]) => {}
            (None, ["impl", name]) => owner = name.to_string(),
            (None, ["const", name, .., number])
                if number.starts_with(|c: char| c.is_ascii_digit()) =>
            {
                let (name, number) = (pascal_case(name), number.replace('_', ""));
                header += &format!("inline constexpr auto {owner}{name} = {number};\n");
            }
            (None, _) => {}
            (Some(_), []) if line == "}" => {
                header += "};\n";
                repr = None;
            }
            (Some("transparent"), ["struct", name, inner]) => {
                header += &format!("using {name} = {};\n", cpp_type(inner));
                repr = None;
            }
            (Some("C"), ["struct", name, ..]) => header += &format!("struct {name} {{\n"),
            (Some("C"), [field, ty, length]) if line.contains('[') => {
                header += &format!("  {} {}[{length}];\n", cpp_type(ty), pascal_case(field));
            }
            (
                Some("C"),
                [field, "Option", ty @ ("Func" | "Val" | "Tag")]
                | [field, ty]
                | [field, ty @ "Text", _],
            ) => {
                header += &format!("  {} {};\n", cpp_type(ty), pascal_case(field));
            }
            (Some(ty), ["enum", name]) => {
                header += &format!("enum class {name} : {} {{\n", cpp_type(ty))
            }
            (Some(_), [variant]) => header += &format!("  {variant},\n"),
            (Some(_), _) => return Err(format!("cannot translate `{line}` into C++")),
        }
    }
    Ok(header)
}

/// A name that is not listed must be that of a translated type, or else the shim does not compile.
fn cpp_type(name: &str) -> String {
    let listed = match name {
        "bool" => "bool",
        "u8" => "uint8_t",
        "u16" => "uint16_t",
        "u32" => "uint32_t",
        "u64" => "uint64_t",
        "i64" => "int64_t",
        "usize" => "uintptr_t",
        "Address" => "const void *",
        "Opcode" => "LLVMOpcode",
        "Val" => "llvm::Value *",
        "Inst" => "llvm::Instruction *",
        "Func" => "llvm::Function *",
        "MDNode" => "llvm::MDNode *",
        _ => return format!("herbrand::{name}"),
    };
    listed.to_owned()
}

fn pascal_case(name: &str) -> String {
    name.split('_').map(|word| word[..1].to_uppercase() + &word[1..].to_lowercase()).collect()
}
