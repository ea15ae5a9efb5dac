//go:build !linux

package process

// Resident returns 0, since only Linux is asked for the memory of processes.
func Resident(int) int64 { return 0 }

// AvailableMemory returns 0, for unknown.
func AvailableMemory() int64 { return 0 }
