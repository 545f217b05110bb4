"""From a typed tree to the things to decide: theorems, operations, conditions and advice."""
