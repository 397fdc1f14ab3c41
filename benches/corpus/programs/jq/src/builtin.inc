/* jq's build puts its prelude here. The workload uses only the functions written in C. */
""
