package main

// Ending on a signal, with no solver and no temporary file left behind.

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// cleanUpGrace bounds the wait for a job that does not notice the end of its context.
const cleanUpGrace = time.Second

// nothingToCleanUp ends that wait early.
var nothingToCleanUp = make(chan struct{}, 1)

var endingSignals = []os.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP}

// untilSignal returns the exit code of job. One of the signals cancels the job, and then ends the program.
func untilSignal(ending []os.Signal, job func(context.Context) int) int {
	// A write to a closed pipe now fails instead of killing. Ignore would pass on to solvers.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	signals := make(chan os.Signal, 1)
	for _, s := range ending {
		if !signal.Ignored(s) { // as by nohup
			signal.Notify(signals, s)
		}
	}
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	done := make(chan int, 1)
	go func() { done <- job(ctx) }()
	select {
	case code := <-done:
		return code
	case received := <-signals:
		cancel()
		select {
		case <-done:
		case <-nothingToCleanUp:
		case <-signals:
		case <-time.After(cleanUpGrace):
		}
		abandonOutputs()
		return dieOf(received)
	}
}

// exitAtOnceOnSignal spares the wait for the job, until the function that it returns is called.
func exitAtOnceOnSignal(ctx context.Context) (stop func() bool) {
	return context.AfterFunc(ctx, func() { nothingToCleanUp <- struct{}{} })
}

// dieOf raises the signal again, since a shell's loop stops only if its command died of Ctrl-C.
// Where that is impossible it returns the code that a shell would report.
func dieOf(received os.Signal) int {
	signal.Reset(received)
	if self, err := os.FindProcess(os.Getpid()); err == nil && self.Signal(received) == nil {
		time.Sleep(cleanUpGrace) // Another thread may take the signal.
	}
	number, _ := received.(syscall.Signal)
	return exitBySignal + int(number)
}
