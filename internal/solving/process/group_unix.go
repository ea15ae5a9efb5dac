//go:build unix

package process

// A child leads a session of its own. A process group would not do, since wrappers such as
// timeout start a new one. The system keeps a session's id from new processes while a member lives.
//
// A program that dies of SIGKILL or SIGPIPE runs no clean-up, and the parent-death signal
// reaches only a direct child, on Linux only. So each session has a guard, which waits for the end
// of a pipe from this program, and then kills the session.

import (
	"fmt"
	"io"
	"os/exec"
	"slices"
	"sync"
	"syscall"
)

// guardScript reads the id of the session, and then waits. In /proc the session is the fourth
// field after the program's name. If this program dies before it has sent the id, the guard looks
// for its own mark in the environment of each process instead.
const guardScript = `if ! read -r id; then
	for marked in $(grep -lsF "CHCSPLIT_GUARD=$$." /proc/[0-9]*/environ); do
		marked=${marked#/proc/}; kill -s KILL "${marked%/environ}"
	done
	exit
fi
read -r line
kill -s KILL -- "-$id"
if [ ! -r /proc/self/stat ]; then exec pkill -KILL -s "$id"; fi
for stat in /proc/[0-9]*/stat; do
	read -r line <"$stat" && set -- ${line##*) } && [ "$4" = "$id" ] && kill -s KILL "${line%% *}"
done`

type group struct {
	kill  func()
	pause func(paused bool)
}

func startGroup(cmd *exec.Cmd) (group, error) {
	if cmd.Err != nil {
		return group{}, cmd.Err
	}
	lifeline, mark, dismissGuard := startGuard()
	cmd.Env = append(cmd.Environ(), mark)
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	dieWithParent(cmd.SysProcAttr)
	if err := cmd.Start(); err != nil {
		dismissGuard()
		return group{}, err
	}
	session := cmd.Process.Pid
	if lifeline != nil {
		fmt.Fprintln(lifeline, session)
	}
	keepNiceness(session)
	var mutex sync.Mutex
	var killed bool
	return group{
		kill: sync.OnceFunc(func() {
			mutex.Lock()
			defer mutex.Unlock()
			killed = true
			signalAll(session, freeze(session), syscall.SIGKILL)
			dismissGuard()
		}),
		pause: func(paused bool) {
			mutex.Lock()
			defer mutex.Unlock()
			switch {
			case killed:
			case paused:
				signalAll(session, members(session), syscall.SIGSTOP)
			default:
				signalAll(session, members(session), syscall.SIGCONT)
			}
		},
	}, nil
}

// freeze stops the members of a session until no new one appears, and returns them all. A member
// that was killed at once could have started a child in between.
func freeze(session int) (stopped []int) {
	signalAll(session, nil, syscall.SIGSTOP)
	for {
		fresh := slices.DeleteFunc(members(session), func(pid int) bool { return slices.Contains(stopped, pid) })
		signalAll(session, fresh, syscall.SIGSTOP)
		stopped = append(stopped, fresh...)
		if len(fresh) == 0 || slices.Equal(stopped, []int{session}) {
			return stopped
		}
	}
}

// signalAll signals the leader's group, and pids. That fails only for a process that has ended.
func signalAll(session int, pids []int, signal syscall.Signal) {
	_ = syscall.Kill(-session, signal)
	for _, pid := range pids {
		_ = syscall.Kill(pid, signal)
	}
}

// startGuard returns the pipe to a new guard, and the entry for the environment of its processes. A
// system without a shell does without a guard.
func startGuard() (lifeline io.WriteCloser, mark string, dismiss func()) {
	guard := exec.Command("/bin/sh", "-c", guardScript)
	guard.Env = []string{"PATH=/bin:/usr/bin"}
	guard.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	pipe, err := guard.StdinPipe()
	if err != nil || guard.Start() != nil {
		return nil, "CHCSPLIT_GUARD=", func() {}
	}
	return pipe, fmt.Sprintf("CHCSPLIT_GUARD=%d.", guard.Process.Pid), func() {
		_ = guard.Process.Kill()
		_ = guard.Wait() // It always ends by SIGKILL.
	}
}
