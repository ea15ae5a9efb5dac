package main

// The line that shows, on a terminal, that a long run is alive.

import (
	"fmt"
	"io"
	"time"
)

const (
	progressDelay    = time.Second // so that a short run shows nothing
	progressInterval = 250 * time.Millisecond
	clearLine        = "\r\x1b[K"
)

type progressLine struct {
	activities chan string
	stopped    chan struct{}
}

// startProgress shows the time against limit, where 0 means none.
func startProgress(w io.Writer, limit time.Duration) *progressLine {
	line := &progressLine{activities: make(chan string, 8), stopped: make(chan struct{})}
	go line.show(w, limit)
	return line
}

func (p *progressLine) describe(activity string) { p.activities <- activity }

// stop erases the line.
func (p *progressLine) stop() {
	close(p.activities)
	<-p.stopped
}

func (p *progressLine) show(w io.Writer, limit time.Duration) {
	defer close(p.stopped)
	activity, isShown := "solving", false
	for next := time.After(progressDelay); ; {
		select {
		case news, open := <-p.activities:
			activity = news
			if !open {
				if isShown {
					fmt.Fprint(w, clearLine)
				}
				return
			}
		case <-next:
			elapsed := time.Since(started).Truncate(time.Second).String()
			if limit > 0 {
				elapsed += " of " + limit.String()
			}
			fmt.Fprintf(w, "%s%s: %s", clearLine, elapsed, activity)
			next, isShown = time.After(progressInterval), true
		}
	}
}
