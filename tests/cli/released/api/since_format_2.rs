//! What the release with baseline format 2 made public.

use std::fmt::Debug;
use std::path::PathBuf;

use clap::ValueEnum;
use clonecfg::graph::Label;
use clonecfg::{
    Detection, Drift, Edited, Error, FailOn, Family, FamilyKind, FamilyMember, Group, Member, Relevance,
    Report, ReportSettings, Resolved, Revised, Revision, Sensitivity, Settings, Skipped, Totals,
};
use schemars::JsonSchema;
use serde::Serialize;
use serde::de::DeserializeOwned;

implements!(Family, FamilyMember: Clone + Debug + Serialize + JsonSchema);
implements!(FamilyKind: Copy + Debug + Eq + Serialize + JsonSchema);
implements!(Relevance: Copy + Debug + Ord + Serialize + JsonSchema);
implements!(Sensitivity: Copy + Debug + Default + Ord + Serialize + DeserializeOwned + JsonSchema + ValueEnum);
implements!(Settings: PartialEq);

fields! {
    Settings {
        sensitivity: Option<Sensitivity>,
        min_copies: Option<u32>,
        accept_list: Option<PathBuf>,
        staged: bool,
        changed: Vec<PathBuf>,
        mirrors: Vec<Vec<String>>,
        test_files: Vec<String>,
    }
    Detection { sensitivity: Sensitivity }
    Report { families: Vec<Family>, prunable: Vec<Resolved> }
    ReportSettings { min_copies: u32 }
    Totals { code_lines: u64 }
    Skipped { repositories: u32, vendored: u32, other_language: u32 }
    Group { marginal: bool }
    Member { cell: Option<u32> }
    Drift { relevance: Relevance, earlier: bool }
    Edited { removed_from_twin: bool }
    Family {
        id: String,
        kind: FamilyKind,
        in_tests: bool,
        removable_lines: u32,
        groups: Vec<String>,
        members: Vec<FamilyMember>,
    }
    FamilyMember { path: String, name: Option<String>, start_line: u32, end_line: u32, new: bool }
}

variants! {
    Sensitivity { Low, Normal, High }
    Relevance { Fix, Shared, Local }
    FamilyKind { File, Type }
    FailOn { Resolved }
    Revision { Merge }
}

type AcceptGroups = fn(&Settings, &[String], Option<&str>) -> Result<Revised, Error>;

signatures! {
    clonecfg::accept_groups => AcceptGroups;
}

#[test]
fn the_enums_keep_their_order_and_numbers() {
    assert!([Sensitivity::Low, Sensitivity::Normal, Sensitivity::High].is_sorted());
    assert!([Relevance::Fix, Relevance::Shared, Relevance::Local].is_sorted());
    assert_eq!(Label::Goto as isize, 17);
    assert_eq!([FailOn::Any as isize, FailOn::Resolved as isize], [3, 4]);
}
