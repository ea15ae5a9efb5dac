package measure

// The monitor: it starts one program, enforces the limits, and reports on standard output.

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

const (
	monitorArgument = "--monitor"
	sampleInterval  = 50 * time.Millisecond
)

// ServeMonitor must be the first call in main. In a monitor it does the job and exits.
func ServeMonitor() {
	if len(os.Args) != 3 || os.Args[1] != monitorArgument {
		return
	}
	if err := monitor(os.Args[2]); err != nil {
		fmt.Fprint(os.Stderr, err)
		os.Exit(1)
	}
	os.Exit(0)
}

func monitor(encoded string) (err error) {
	var o order
	if err := json.Unmarshal([]byte(encoded), &o); err != nil {
		return err
	}
	cmd := exec.Command(o.Command[0], o.Command[1:]...)
	cmd.Stderr = os.Stderr
	if cmd.Stdout, err = os.Create(o.Stdout); err != nil {
		return err
	}
	if o.Stdin != "" {
		if cmd.Stdin, err = os.Open(o.Stdin); err != nil {
			return err
		}
	}
	start := time.Now()
	if err := cmd.Start(); err != nil {
		return err
	}
	sampled := watch(cmd, o.Limits)
	state := cmd.ProcessState
	run := Run{Status: Done, Time: time.Since(start), CPU: state.UserTime() + state.SystemTime(), Memory: max(sampled, peakMemory(state))}
	switch {
	case run.Memory > o.Limits.Memory:
		run.Status = Memout
	case run.Time >= o.Limits.Time:
		run.Status = Timeout
	case !state.Success():
		run.Status, run.Exit = Failed, state.String()
	}
	return json.NewEncoder(os.Stdout).Encode(run)
}

// watch waits for cmd, kills it at a limit, and returns the most memory that it was seen to hold.
// Its descendants end with the monitor, whose process group they share.
func watch(cmd *exec.Cmd, limits Limits) (peak int64) {
	ended := make(chan error)
	go func() { ended <- cmd.Wait() }()
	deadline, samples := time.After(limits.Time), time.Tick(sampleInterval)
	for {
		select {
		case <-ended:
			return peak
		case <-samples:
			peak = max(peak, residentMemory(fmt.Sprint(cmd.Process.Pid)))
			if peak <= limits.Memory {
				continue
			}
		case <-deadline:
		}
		_ = cmd.Process.Kill() // It fails only if the program has just ended.
	}
}

// residentMemory sums over a process and its descendants. It is zero without Linux's /proc, and
// for a process that ends meanwhile.
func residentMemory(pid string) int64 {
	var size, pages int64
	statm, _ := os.ReadFile(filepath.Join("/proc", pid, "statm"))
	if _, err := fmt.Sscan(string(statm), &size, &pages); err != nil {
		return 0
	}
	total := pages * int64(os.Getpagesize())
	threads, _ := filepath.Glob(filepath.Join("/proc", pid, "task", "*", "children"))
	for _, thread := range threads {
		children, _ := os.ReadFile(thread)
		for child := range strings.FieldsSeq(string(children)) {
			total += residentMemory(child)
		}
	}
	return total
}
