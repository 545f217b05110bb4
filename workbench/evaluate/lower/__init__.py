"""Prepared trees to kernel programs."""
