package main

// The pace of the garbage collector.

import "os"

// heapFloor counts as live memory, which spares a small job all collections and a large one the
// many early ones. Its pages are never touched, so they cost nothing.
var heapFloor []byte //nolint:unused // Holding it is its use.

func tuneCollector() {
	if os.Getenv("GOGC") == "" && os.Getenv("GOMEMLIMIT") == "" {
		heapFloor = make([]byte, 32<<20)
	}
}
