//! The header and both libraries, under gcc.

use std::collections::BTreeSet;

use crate::workspace::Workspace;

const GCC: &str = "gcc -std=c99 -pedantic -Wall -Wextra -Werror -Iinclude";
const STATIC: &str = "lib/libharqgen.a -lpthread -ldl -lm";
const SHARED: &str = "-Llib -lharqgen -lpthread -Wl,-rpath,\"$PWD/lib\"";

#[test]
fn every_function_works_from_the_static_and_the_shared_library() {
    let work = Workspace::new();
    for library in [STATIC, SHARED] {
        let said = work.run(&format!("{GCC} tests/api.c {library} -o api && ./api"));
        assert_eq!(said.trim(), env!("CARGO_PKG_VERSION"));
        assert_eq!(work.run("readelf -d api").contains("libharqgen.so"), library == SHARED);
    }
}

#[test]
fn the_example_sends_five_times_with_the_standards_redundancy_versions_in_c_and_cpp() {
    let work = Workspace::new();
    for compiler in [GCC, "g++ -Wall -Wextra -Werror -Iinclude"] {
        let said = work.run(&format!("{compiler} examples/first_grant.c {SHARED} && ./a.out"));
        assert_eq!(said, "104: rv 0\n112: rv 2\n120: rv 3\n128: rv 1\n136: rv 0\n");
    }
}

#[test]
fn the_library_the_header_the_package_and_the_c_test_have_the_same_functions() {
    let work = Workspace::new();
    let names = |command: &str| -> BTreeSet<String> {
        work.run(command).lines().map(|name| name.trim_end_matches('(').to_owned()).collect()
    };
    let exported = names("nm -D --defined-only --format=just-symbols lib/libharqgen.so");
    assert!(exported.contains("harqgen_push"), "{exported:?}");
    for source in ["cat include/harqgen.h", "grep DPI-C sv/harqgen_dpi_pkg.sv", "cat tests/api.c"] {
        assert_eq!(names(&format!("{source} | grep -o 'harqgen_[a-z_]*('")), exported, "{source}");
    }
}
