//go:build unix

package measure

import (
	"os"
	"runtime"
	"syscall"
)

// peakMemory is the most that the process, or any one descendant that it waited for, ever held.
func peakMemory(state *os.ProcessState) int64 {
	usage, ok := state.SysUsage().(*syscall.Rusage)
	if !ok {
		return 0
	}
	unit := int64(1024)
	if runtime.GOOS == "darwin" {
		unit = 1
	}
	return unit * int64(usage.Maxrss) //nolint:unconvert // It has 32 bits on some systems.
}
