package timeshare

// Keeping within a limit on memory. Paused programs count too, since they keep theirs.

import (
	"context"
	"errors"
	"os"
	"time"

	"github.com/chcsplit/chcsplit/internal/solving/process"
)

const memoryInterval = 100 * time.Millisecond

// ErrOutOfMemory is the Exit of a program that LimitMemory has ended.
var ErrOutOfMemory = errors.New("it was the largest when the limit on memory was reached")

// LimitMemory ends the largest piece of work whenever this program and its descendants hold more
// than limit() bytes, unless that is zero. It returns when ctx ends.
func (p *Pool) LimitMemory(ctx context.Context, limit func() int64) {
	ticker := time.NewTicker(memoryInterval)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		if total := process.Resident(os.Getpid()); limit() > 0 && total > limit() {
			p.evictLargest(total)
		}
	}
}

func (p *Pool) evictLargest(total int64) {
	var tenants []*tenant
	var evictReserved []func()
	p.update(false, func() {
		for _, t := range p.tasks {
			if t.tenant != nil {
				tenants = append(tenants, t.tenant)
			}
		}
		for r := range p.reserved {
			evictReserved = append(evictReserved, r.evict)
		}
	})
	var largest *tenant
	most, own := int64(0), total
	for _, t := range tenants {
		size := t.memory()
		own -= size
		if size > most {
			largest, most = t, size
		}
	}
	if own > most && len(evictReserved) > 0 {
		for _, evict := range evictReserved {
			evict()
		}
	} else if largest != nil {
		largest.evict()
	}
}
