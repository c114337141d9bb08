// The kernels fill their stack buffers themselves; zeroing them first would double the cost of small tiles.
[module: System.Runtime.CompilerServices.SkipLocalsInit]
