//! Finds the examples in a page of Markdown.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ExampleKind {
    /// A `ron` block.
    Spec,
    /// A line of a shell block, with its continuations.
    Command,
    /// Code inside a sentence or a table, which may be only a part of a command.
    Mention,
}

#[derive(Debug)]
pub struct Example {
    pub kind: ExampleKind,
    /// Where it starts, from 1.
    pub line: usize,
    pub text: String,
}

pub fn examples(page: &str) -> Vec<Example> {
    let mut examples = Vec::new();
    let mut add = |kind, line, text| examples.push(Example { kind, line, text });
    let mut lines = (1..).zip(page.lines());
    while let Some((number, line)) = lines.next() {
        let Some(language) = line.trim().strip_prefix("```") else {
            for code in line.split('`').skip(1).step_by(2) {
                add(ExampleKind::Mention, number, code.replace("\\|", "|"));
            }
            continue;
        };
        let block = Vec::from_iter(lines.by_ref().take_while(|(_, line)| line.trim() != "```"));
        match language {
            "ron" => {
                let text = Vec::from_iter(block.iter().map(|&(_, line)| line)).join("\n");
                add(ExampleKind::Spec, number, text);
            }
            "sh" | "bash" | "shell" | "console" => {
                for command in block.split_inclusive(|(_, line)| !line.ends_with('\\')) {
                    let parts = command.iter().map(|(_, line)| line.trim_end_matches('\\'));
                    let text = String::from_iter(parts);
                    // In a transcript, the lines with no prompt are output.
                    let typed = text.strip_prefix("$ ");
                    if let Some(text) = typed.or((language != "console").then_some(&text)) {
                        add(ExampleKind::Command, command[0].0, text.to_owned());
                    }
                }
            }
            _ => {}
        }
    }
    examples
}
