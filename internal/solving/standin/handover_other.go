//go:build !unix

package standin

import (
	"os"

	"github.com/chcsplit/chcsplit/internal/solving/process"
)

// handOver runs the real Z3 on this program's own streams.
func handOver(args []string) (code int, err error) {
	cmd := process.Command(program, args...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = os.Stdin, os.Stdout, os.Stderr
	return exitCode(cmd.Run())
}
