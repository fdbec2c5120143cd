// Kernels write their stack buffers before they read them, and clearing one would cost as much as a small product.
[module: System.Runtime.CompilerServices.SkipLocalsInit]
