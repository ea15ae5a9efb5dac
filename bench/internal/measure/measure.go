// Package measure runs programs under limits on time and memory, and keeps what they did.
//
// Each program runs under a monitor, which is a new copy of the calling program. Linux counts a
// parent's peak memory as that of its child too, so the parent has to be small.
package measure

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/chcsplit/chcsplit/internal/solving/process"
)

// Limits bound one run.
type Limits struct {
	Time   time.Duration // on the wall clock
	Memory int64         // resident bytes, over the program and its descendants
}

// A Status says how a run ended.
type Status string

// The ways to end.
const (
	Done    Status = "done"
	Failed  Status = "error" // by a signal, or an exit code other than 0
	Timeout Status = "timeout"
	Memout  Status = "memout"
)

// A Run is the measurement of one program on one input.
type Run struct {
	Status Status        `json:"status"`
	Time   time.Duration `json:"time_ns"`
	CPU    time.Duration `json:"cpu_ns"` // leaves out descendants that were never waited for
	Memory int64         `json:"memory_bytes"`
	// Exit is the system's description of a failure.
	Exit   string `json:"exit,omitempty"`
	Stderr string `json:"stderr,omitempty"`
	Output Text   `json:"output"`
}

// An order tells a monitor what to run.
type order struct {
	Command       []string
	Stdin, Stdout string // paths; an empty Stdin gives no input
	Limits        Limits
}

// execute returns an error only if there is no measurement, as after an interrupt.
func execute(ctx context.Context, o order) (Run, error) {
	self, err := os.Executable()
	if err != nil {
		return Run{}, err
	}
	encoded, err := json.Marshal(o)
	if err != nil {
		return Run{}, err
	}
	monitor, err := process.Start(ctx, self, monitorArgument, string(encoded))
	if err != nil {
		return Run{}, err
	}
	report, err := io.ReadAll(monitor.Stdout)
	monitor.Close() // It ends what the program left running.
	if ctx.Err() != nil {
		return Run{}, ctx.Err()
	}
	var run Run
	if err != nil || json.Unmarshal(report, &run) != nil {
		return Run{}, fmt.Errorf("cannot measure %s: %s", o.Command[0], monitor.Stderr())
	}
	run.Stderr = monitor.Stderr()
	return run, nil
}
