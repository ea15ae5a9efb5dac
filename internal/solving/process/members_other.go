//go:build unix && !linux

package process

// Finding the processes of a session, without /proc.

import (
	"os/exec"
	"strconv"
	"strings"
	"syscall"

	"golang.org/x/sys/unix"
)

// dieWithParent leaves the job to the guard.
func dieWithParent(*syscall.SysProcAttr) {}

func keepNiceness(int) {}

// members returns the processes of a session.
func members(session int) (pids []int) {
	listing, _ := exec.Command("ps", "-A", "-o", "pid=").Output() // Without it there is still the group.
	for word := range strings.FieldsSeq(string(listing)) {
		pid, _ := strconv.Atoi(word)
		if id, err := unix.Getsid(pid); err == nil && pid > 0 && id == session {
			pids = append(pids, pid)
		}
	}
	return pids
}
