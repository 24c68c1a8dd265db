//! `--help` and `completions`.

use crate::workspace::Workspace;

fn commands(work: &Workspace) -> Vec<String> {
    let help = work.shell("harqgen --help").expect(0).out;
    let list = help.split("Commands:\n").nth(1).unwrap().split("\n\n").next().unwrap();
    let names = list.lines().filter_map(|line| line.split_whitespace().next());
    let names: Vec<_> = names.filter(|&name| name != "help").map(str::to_owned).collect();
    assert!(names.len() >= 13, "{help}");
    names
}

#[test]
fn the_help_of_each_command_has_an_example_of_it() {
    let work = Workspace::new();
    for command in commands(&work) {
        let help = work.shell(&format!("harqgen {command} --help")).expect(0).out;
        let examples = help.split_once("\nExample").map_or("", |(_, examples)| examples);
        assert!(examples.contains(&format!("harqgen {command} ")), "{help}");
    }
}

#[test]
fn each_shell_gets_a_script_with_every_command() {
    let work = Workspace::new();
    let commands = commands(&work);
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        let script = work.shell(&format!("harqgen completions {shell}")).expect(0).out;
        assert!(commands.iter().all(|command| script.contains(command)), "{shell}");
    }
    assert!(work.shell("harqgen completions csh").expect(2).err.contains("bash, elvish, fish"));
}

#[test]
fn bash_completes_an_option() {
    let work = Workspace::new();
    work.write(
        "complete.bash",
        "source <(harqgen completions bash)\nCOMP_WORDS=(harqgen synth --ta) COMP_CWORD=2\n\
         _harqgen harqgen --ta synth\necho \"${COMPREPLY[@]}\"\n",
    );
    assert_eq!(work.shell("bash complete.bash").expect(0).out, "--target\n");
}
