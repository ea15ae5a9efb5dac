//go:build unix

package standin

import (
	"syscall"

	"github.com/chcsplit/chcsplit/internal/solving/process"
)

// handOver turns this process into the real Z3. It returns only if that fails.
func handOver(args []string) (code int, err error) {
	cmd := process.Command(program, args...)
	return 0, syscall.Exec(cmd.Path, cmd.Args, cmd.Environ())
}
