//go:build unix

package process

// A program that dies of SIGKILL or SIGPIPE runs no clean-up, and the parent-death signal
// reaches only a direct child, on Linux only. So each group is led by a guard that waits for the
// end of a pipe from this program, and then kills the group. The guard is reaped last, so the
// group's id cannot pass to a stranger before the kill.

import (
	"os/exec"
	"sync"
	"syscall"
)

type group struct {
	kill  func()
	pause func(paused bool)
}

func startGroup(cmd *exec.Cmd) (group, error) {
	if cmd.Err != nil {
		return group{}, cmd.Err
	}
	id, reapGuard := startGuard()
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pgid: id}
	dieWithParent(cmd.SysProcAttr)
	if err := cmd.Start(); err != nil {
		reapGuard()
		return group{}, err
	}
	guard := id
	if id == 0 {
		id = cmd.Process.Pid
	}
	// Signals fail only if nothing is left to receive them. None is sent after the guard is reaped.
	var mutex sync.Mutex
	var killed bool
	return group{
		kill: sync.OnceFunc(func() {
			mutex.Lock()
			defer mutex.Unlock()
			killed = true
			_ = syscall.Kill(-id, syscall.SIGKILL)
			_ = cmd.Process.Kill() // The child may have left the group.
			reapGuard()
		}),
		pause: func(paused bool) {
			mutex.Lock()
			defer mutex.Unlock()
			switch {
			case killed:
			case !paused:
				_ = syscall.Kill(-id, syscall.SIGCONT)
			case syscall.Kill(-id, syscall.SIGSTOP) == nil && guard != 0:
				_ = syscall.Kill(guard, syscall.SIGCONT) // It must stay on watch.
			}
		},
	}, nil
}

// startGuard returns the id of a new group, or 0 on a system without a shell.
func startGuard() (id int, reap func()) {
	guard := exec.Command("/bin/sh", "-c", "read line; kill -s KILL 0")
	guard.Env = []string{}
	guard.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	lifeline, err := guard.StdinPipe()
	if err != nil || guard.Start() != nil {
		return 0, func() {}
	}
	return guard.Process.Pid, func() {
		closeAll(lifeline)
		_ = guard.Wait() // it always ends by SIGKILL
	}
}
