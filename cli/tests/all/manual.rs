//! Every `console` block of the manual is run, and must print what it shows.

use crate::workspace::{Workspace, checkout};

#[test]
fn each_shown_command_prints_what_is_shown() {
    let work = Workspace::new();
    std::os::unix::fs::symlink(checkout("examples"), work.path("examples")).unwrap();
    let pages = std::fs::read_dir(checkout("docs")).unwrap().map(|entry| entry.unwrap().path());
    let mut commands = 0;
    let pages = pages.filter(|path| path.extension().is_some_and(|it| it == "md"));
    for page in pages.chain([checkout("README.md")]) {
        let text = std::fs::read_to_string(&page).unwrap();
        let blocks = text.split("```console").skip(1).map(|rest| rest.split("```").next().unwrap());
        for step in blocks.flat_map(|block| block.split("\n$ ").skip(1)) {
            let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
            assert_eq!(
                work.shell(command).expect(0).out.trim(),
                shown.trim(),
                "{}: {command}",
                page.display()
            );
            commands += 1;
        }
    }
    assert!(commands >= 5);
}
