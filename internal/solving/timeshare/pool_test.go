package timeshare

import (
	"context"
	"math"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// The clock of these tests is simulated.
func requireSeconds(t *testing.T, tasks []*task, want ...float64) {
	t.Helper()
	time.Sleep(10 * time.Second)
	tasks[0].share.pool.update(false, func() {
		for i, task := range tasks {
			if got := task.used.Seconds(); math.Abs(got-want[i]) > 0.25 {
				t.Errorf("task %d ran for %.1f s, want %.1f", i, got, want[i])
			}
		}
	})
	for _, task := range tasks {
		task.leave()
	}
	time.Sleep(quantum)
}

func TestTimeGoesByShareAndNotByTask(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		pool := NewPool(2)
		single, heavy, many := pool.NewShare(1), pool.NewShare(1.5), pool.NewShare(1.5)
		requireSeconds(t, []*task{single.enter(), heavy.enter(), many.enter(), many.enter(), many.enter()}, 5, 7.5, 2.5, 2.5, 2.5)
	})
}

func TestLatecomerGetsNoCredit(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		pool := NewPool(1)
		early := pool.NewShare(1).enter()
		time.Sleep(time.Minute)
		requireSeconds(t, []*task{early, pool.NewShare(1).enter()}, 65, 5)
	})
}

func TestReserveLeavesOneWorker(t *testing.T) {
	for _, workers := range []int{1, 2} {
		synctest.Test(t, func(t *testing.T) {
			pool := NewPool(workers)
			defer pool.Reserve(func() {})()
			requireSeconds(t, []*task{pool.NewShare(1).enter(), pool.NewShare(1).enter()}, 5, 5)
		})
	}
}

func TestHoldSparesUrgentTasks(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		pool := NewPool(2)
		pool.Hold(4 * time.Second)
		requireSeconds(t, []*task{pool.NewShare(1).enter(), pool.NewUrgentShare(1).enter()}, 6, 10)
	})
}

func TestEndlessProgramStarvesNobody(t *testing.T) {
	pool := NewPool(1)
	ctx, cancel := context.WithCancel(t.Context())
	started, ended := make(chan struct{}), make(chan Output)
	go func() {
		output, _ := pool.NewShare(1).Run(ctx, Command{
			Args:   []string{"sh", "-c", "echo started; exec sleep 600"},
			Enough: func(string) bool { close(started); return false },
		})
		ended <- output
	}()
	<-started
	// It needs several turns.
	output, err := pool.NewShare(1).Run(ctx, Command{Args: []string{"sh", "-c", "for i in 1 2 3; do sleep 0.1; done; cat"}, Stdin: "done"})
	if err != nil || output != (Output{Stdout: "done"}) {
		t.Errorf("got %v, %v", output, err)
	}
	cancel()
	if output := <-ended; strings.TrimSpace(output.Stdout) != "started" {
		t.Errorf("the stopped program's output is %q", output.Stdout)
	}
}
