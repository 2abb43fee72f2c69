"""The engine for batches. `kernels.batches` explains its idea."""
