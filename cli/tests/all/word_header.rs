//! The C header of the streams' words, against the words that the block takes and gives.

use crate::workspace::{FDD, Workspace};

const GCC: &str =
    "gcc -std=c99 -Wall -Wextra -Wconversion -pedantic -Werror -I rtl -o program program.c";

/// Prints a trace with one grant, and then what it reads in the output word `argv[1]`.
const PROGRAM: &str = r#"
#include <stdio.h>
#include "harq_words.h"
#include "harq_words.h"

int main(int argc, char **argv) {
  uint32_t word[4] = HARQ_IN_GRANT_BLANK;
  if (argc == 1) {
    HARQ_SET(word, HARQ_IN_GRANT_RB_START, 127);
    HARQ_SET(word, HARQ_IN_GRANT_RB_START, 20);
    HARQ_SET(word, HARQ_IN_GRANT_N_RB, 6);
    HARQ_SET(word, HARQ_IN_GRANT_MCS, 10);
    HARQ_SET(word, HARQ_IN_GRANT_CONTROL, HARQ_IN_GRANT_CONTROL_EPDCCH);
    printf("time,event,word\n13,word,0x%08x%08x%08x%08x\n", word[3], word[2], word[1], word[0]);
  } else if (sscanf(argv[1], "%x_%x_%x_%x", word + 3, word + 2, word + 1, word) == 4) {
    printf("%d %u %u %u %u", HARQ_GET(word, HARQ_KIND) == HARQ_OUT_PUSCH,
           HARQ_GET(word, HARQ_OUT_PUSCH_TIME), HARQ_GET(word, HARQ_OUT_PUSCH_RB_START),
           HARQ_GET(word, HARQ_OUT_PUSCH_N_RB), HARQ_GET(word, HARQ_OUT_PUSCH_MCS));
  }
  return 0;
}
"#;

fn pusch_of_the_grant(work: &Workspace) -> String {
    let vectors = "./program > a.csv && harqgen vectors a.toml a.csv -o vectors";
    let read = "./program \"$(grep -m 1 '^[0-9a-f]' vectors/harq_expected.hex)\"";
    work.shell(&format!("{GCC} && {vectors} && {read}")).expect(0).out
}

#[test]
fn a_grant_built_in_c_gives_a_pusch_that_c_can_read() {
    let work = Workspace::new();
    work.write("a.toml", format!("[hardware]\nfeatures = ['all']\ncells = 2\n{FDD}"));
    work.write("program.c", PROGRAM);
    work.shell("harqgen generate a.toml -o rtl").expect(0);
    // Four subframes after SFN 1, subframe 3: a time is 16 * SFN + subframe.
    assert_eq!(pusch_of_the_grant(&work), "1 23 20 6 10");

    work.edit("rtl/harq_words.h", "IN_GRANT_MCS_LSB 32u", "IN_GRANT_MCS_LSB 33u");
    assert_eq!(pusch_of_the_grant(&work), "1 23 20 6 20");
}
