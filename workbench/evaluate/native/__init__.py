"""Kernel programs as machine code, through LLVM."""
