package main

// The pace of the garbage collector.

import "os"

// heapFloor counts as live memory, which spares a small job all collections and a large one the
// many early ones. Its pages are never touched, so they cost nothing.
var heapFloor []byte

func tuneCollector() {
	if os.Getenv("GOGC") == "" && os.Getenv("GOMEMLIMIT") == "" {
		heapFloor = make([]byte, 32<<20)
	}
}
