//! Makes a failing module smaller, one edit at a time, for as long as it still fails.

use inkwell::attributes::AttributeLoc;
use inkwell::module::{Linkage, Module};
use inkwell::values::{InstructionOpcode, InstructionValue};

use crate::llvm::{self, Passes, edit};

/// Tries to make the edit of this number. `None` means that there are no more.
type Edit = fn(&Passes, &Module, usize) -> Option<bool>;

const EDITS: &[Edit] = &[
    |_, module, index| {
        instruction(module, index).map(|it| is_removable(it) && edit::bypass(it, None))
    },
    |_, module, index| instruction(module, index / 2).map(|it| decide_branch(it, index % 2 == 0)),
    |_, module, index| instruction(module, index).map(edit::simplify_branch),
    |passes, module, index| (index == 0).then(|| passes.run(module, "deadargelim").is_ok()),
    |_, module, index| {
        let operand = Some(index as u32 % 3);
        instruction(module, index / 3).map(|it| is_removable(it) && edit::bypass(it, operand))
    },
    delete_symbol,
    |_, module, index| instruction(module, index).map(edit::strip),
    drop_attribute,
];

/// `fails` must reject a module that is not valid.
pub fn shrink<'c>(
    passes: &Passes,
    mut module: Module<'c>,
    fails: impl Fn(&Module) -> bool,
) -> Module<'c> {
    let size = |module: &Module| (instructions(module).count(), module.to_string().len());
    loop {
        let before = size(&module);
        for edit in EDITS {
            for index in 0.. {
                let candidate = llvm::copy(&module);
                match edit(passes, &candidate, index) {
                    None => break,
                    Some(true) if fails(&candidate) => module = candidate,
                    Some(_) => {}
                }
            }
        }
        if size(&module) >= before {
            return module;
        }
    }
}

fn instructions<'c>(module: &Module<'c>) -> impl Iterator<Item = InstructionValue<'c>> {
    module
        .get_functions()
        .flat_map(|it| it.get_basic_block_iter())
        .flat_map(|it| it.get_instructions())
}

/// Counts from the end, so that users go before what they use.
fn instruction<'c>(module: &Module<'c>, index: usize) -> Option<InstructionValue<'c>> {
    instructions(module).collect::<Vec<_>>().into_iter().nth_back(index)
}

fn is_removable(instruction: InstructionValue) -> bool {
    !instruction.is_terminator() && instruction.get_opcode() != InstructionOpcode::LandingPad
}

fn decide_branch(branch: InstructionValue, outcome: bool) -> bool {
    let is_choice =
        branch.get_opcode() == InstructionOpcode::Switch || branch.is_conditional() == Ok(true);
    let condition = is_choice.then(|| branch.get_operand(0)?.value()).flatten();
    condition.map(|it| it.into_int_value()).is_some_and(|it| {
        !it.is_const() && branch.set_operand(0, it.get_type().const_int(outcome.into(), false))
    })
}

fn delete_symbol(_: &Passes, module: &Module, index: usize) -> Option<bool> {
    let (mut seen, mut deleted) = (0, false);
    // The first edit deletes all but the exported ones, and each later edit one of those.
    edit::delete_unused(module, |it| {
        let is_exported = it.get_linkage() == Linkage::External && !it.is_declaration();
        seen += usize::from(is_exported);
        let goes = if index == 0 { !is_exported } else { is_exported && seen == index };
        deleted |= goes;
        goes
    });
    (index <= seen).then_some(deleted)
}

fn drop_attribute(_: &Passes, module: &Module, index: usize) -> Option<bool> {
    let defined = module.get_functions().filter(|it| it.count_basic_blocks() > 0);
    let places = defined.flat_map(|function| {
        let parameters = (0..function.count_params()).map(AttributeLoc::Param);
        parameters.chain([AttributeLoc::Return]).map(move |place| (function, place))
    });
    let all = places
        .flat_map(|(it, place)| it.attributes(place).into_iter().map(move |a| (it, place, a)));
    let (function, place, attribute) = all.collect::<Vec<_>>().into_iter().nth_back(index)?;
    function.remove_enum_attribute(place, edit::kind_of(attribute));
    Some(true)
}
