package timeshare

import (
	"errors"
	"os"
	"testing"

	"github.com/chcsplit/chcsplit/internal/solving/process"
)

func TestTheLargestGoesWhenMemoryIsShort(t *testing.T) {
	pool := NewPool(1)
	limit := process.Resident(os.Getpid()) + 40<<20
	go pool.LimitMemory(t.Context(), func() int64 { return limit })
	small := make(chan Output, 1)
	go func() {
		output, _ := pool.NewShare(1).Run(t.Context(), Command{Args: []string{"sleep", "600"}})
		small <- output
	}()
	// The program tail holds its one line until the input ends.
	output, err := pool.NewShare(1).Run(t.Context(), Command{Args: []string{"sh", "-c", "(head -c 80000000 /dev/zero; sleep 60) | tail -n 1"}})
	if err != nil || !errors.Is(output.Exit, ErrOutOfMemory) {
		t.Errorf("the large program ended with %v, %v", output.Exit, err)
	}
	if len(small) > 0 {
		t.Errorf("the small program ended with %v", (<-small).Exit)
	}
}
