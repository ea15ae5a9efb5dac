package process

// Finding the processes of a session, and their memory, in /proc.

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"

	"golang.org/x/sys/unix"
)

func dieWithParent(attributes *syscall.SysProcAttr) { attributes.Pdeathsig = syscall.SIGKILL }

// keepNiceness undoes a side effect of a new session, which Linux may schedule as a group of its
// own, with no regard for how nice this program was asked to be.
func keepNiceness(session int) {
	if priority, err := syscall.Getpriority(syscall.PRIO_PROCESS, 0); err == nil && priority < 20 {
		_ = os.WriteFile(procFile(session, "autogroup"), []byte(strconv.Itoa(20-priority)), 0) // Not every kernel has it.
	}
}

func procFile(pid int, name string) string { return filepath.Join("/proc", strconv.Itoa(pid), name) }

// members returns the processes of a session, and their descendants in other sessions.
func members(session int) (pids []int) {
	proc, err := os.Open("/proc")
	if err != nil {
		return nil
	}
	defer proc.Close()
	names, _ := proc.Readdirnames(-1)
	for _, pid := range numbers(names) {
		if id, err := unix.Getsid(pid); err == nil && id == session {
			pids = append(pids, pid)
		}
	}
	return withDescendants(pids)
}

func withDescendants(pids []int) []int {
	for i := 0; i < len(pids); i++ {
		threads, _ := os.ReadDir(procFile(pids[i], "task")) // A process may end at any time.
		for _, thread := range threads {
			children, _ := os.ReadFile(procFile(pids[i], "task/"+thread.Name()+"/children"))
			for _, child := range numbers(strings.Fields(string(children))) {
				if !slices.Contains(pids, child) {
					pids = append(pids, child)
				}
			}
		}
	}
	return pids
}

func numbers(words []string) (found []int) {
	for _, word := range words {
		if number, err := strconv.Atoi(word); err == nil {
			found = append(found, number)
		}
	}
	return found
}

// Resident returns the bytes of memory that a process and its descendants hold, or 0 where the
// system does not tell.
func Resident(pid int) (total int64) {
	for _, member := range withDescendants([]int{pid}) {
		var size, pages int64
		statm, _ := os.ReadFile(procFile(member, "statm"))
		if _, err := fmt.Sscan(string(statm), &size, &pages); err == nil {
			total += pages * int64(os.Getpagesize())
		}
	}
	return total
}

// AvailableMemory returns the bytes that the machine has and this program's control groups allow,
// or 0 where the system does not tell.
func AvailableMemory() int64 {
	var info unix.Sysinfo_t
	if unix.Sysinfo(&info) != nil {
		return 0
	}
	available := int64(info.Totalram) * int64(info.Unit) //nolint:gosec // No machine has 2^63 bytes.
	limits := []string{"/sys/fs/cgroup/memory/memory.limit_in_bytes", "/sys/fs/cgroup/memory.max"}
	groups, _ := os.ReadFile("/proc/self/cgroup")
	if _, group, ok := strings.Cut(string(groups), "0::/"); ok {
		for group = filepath.Clean(strings.TrimSpace(group)); group != "." && group != "/"; group = filepath.Dir(group) {
			limits = append(limits, filepath.Join("/sys/fs/cgroup", group, "memory.max"))
		}
	}
	for _, path := range limits {
		text, _ := os.ReadFile(path)
		if limit, err := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64); err == nil {
			available = min(available, limit)
		}
	}
	return available
}
