#![no_main]

const ORDERS: &str = include_str!("../../baselines/format-1/orders.py");

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| clonecfg::fuzzing::baseline(bytes, "orders.py", ORDERS));
