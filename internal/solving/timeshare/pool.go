// Package timeshare runs more programs than there are workers, by pausing them in turn. It is
// stride scheduling on two levels: shares get time in proportion to their weights, and the
// programs of one share get equal parts of it.
package timeshare

import (
	"cmp"
	"slices"
	"sync"
	"time"
)

// quantum is long enough for most runs to end before another has to be started.
const quantum = 100 * time.Millisecond

// A Pool is a number of workers.
type Pool struct {
	mutex    sync.Mutex
	workers  int
	reserved map[*reservation]bool
	holds    int
	tasks    []*task // in the order of arrival
	charged  time.Time
	timer    *time.Timer
	vacated  sync.Cond // is signalled when a task leaves
}

// A Share is a claim on a pool's time.
type Share struct {
	pool   *Pool
	weight float64
	used   float64 // seconds, divided by weight
	// isUrgent says that its programs need not wait for the end of a quantum to start.
	isUrgent bool
}

type task struct {
	share    *Share
	used     time.Duration
	running  bool
	admitted chan struct{} // closed at the first turn
	tenant   *tenant       // nil until there is a process
}

// A tenant is the process of a task.
type tenant struct {
	setPaused func(bool)
	memory    func() int64
	evict     func()
}

// NewPool returns a pool that lets that many programs run at once.
func NewPool(workers int) *Pool {
	p := &Pool{workers: workers, reserved: map[*reservation]bool{}}
	p.vacated.L = &p.mutex
	return p
}

// Wait returns once no program is running or waiting.
func (p *Pool) Wait() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	for len(p.tasks) > 0 {
		p.vacated.Wait()
	}
}

// NewShare returns a share of the given positive weight.
func (p *Pool) NewShare(weight float64) *Share { return &Share{pool: p, weight: weight} }

// NewUrgentShare is NewShare for work that is mostly short, and that somebody waits for.
func (p *Pool) NewUrgentShare(weight float64) *Share {
	return &Share{pool: p, weight: weight, isUrgent: true}
}

// Reserve takes a worker for work in this program, which cannot be paused. The last worker is
// never taken. The pool calls evict if that work has to end for lack of memory.
func (p *Pool) Reserve(evict func()) (release func()) {
	r := &reservation{evict}
	p.update(false, func() { p.reserved[r] = true })
	return func() { p.update(false, func() { delete(p.reserved, r) }) }
}

// Hold lets only urgent programs run, for a while.
func (p *Pool) Hold(duration time.Duration) {
	p.update(false, func() { p.holds++ })
	time.AfterFunc(duration, func() { p.update(false, func() { p.holds-- }) })
}

type reservation struct{ evict func() }

func (s *Share) enter() *task {
	p, t := s.pool, &task{share: s, admitted: make(chan struct{})}
	p.update(false, func() {
		// A share that was idle gets no credit for that time.
		if len(p.tasks) > 0 {
			least := slices.MinFunc(p.tasks, func(a, b *task) int { return cmp.Compare(a.share.used, b.share.used) })
			s.used = max(s.used, least.share.used-quantum.Seconds())
		}
		p.tasks = append(p.tasks, t)
	})
	return t
}

func (t *task) attach(child tenant) {
	t.share.pool.update(false, func() {
		t.tenant = &child
		if !t.running {
			child.setPaused(true)
		}
	})
}

func (t *task) leave() {
	p := t.share.pool
	p.update(false, func() { p.tasks = slices.DeleteFunc(p.tasks, func(other *task) bool { return other == t }) })
	p.vacated.Broadcast()
}

// update makes a change and hands out the workers. Only at the end of a quantum does a running
// task lose its worker to another that is not urgent.
func (p *Pool) update(endOfQuantum bool, change func()) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.charge()
	change()
	chosen := p.choose(endOfQuantum)
	for _, t := range p.tasks {
		t.setRunning(slices.Contains(chosen, t))
	}
	if endOfQuantum {
		p.timer = nil
	}
	if p.timer == nil && len(chosen) < len(p.tasks) {
		p.timer = time.AfterFunc(quantum, func() { p.update(true, func() {}) })
	}
}

func (p *Pool) charge() {
	now := time.Now()
	elapsed := now.Sub(p.charged)
	p.charged = now
	for _, t := range p.tasks {
		if t.running {
			t.used += elapsed
			t.share.used += elapsed.Seconds() / t.share.weight
		}
	}
}

func (p *Pool) choose(endOfQuantum bool) (chosen []*task) {
	promised := map[*Share]float64{}
	precedence := func(t *task) int {
		switch {
		case endOfQuantum:
		case t.share.isUrgent && t.used < quantum:
			return 2
		case t.running:
			return 1
		}
		return 0
	}
	waiting := slices.DeleteFunc(slices.Clone(p.tasks), func(t *task) bool { return p.holds > 0 && !t.share.isUrgent })
	for len(waiting) > 0 && len(chosen) < max(1, p.workers-len(p.reserved)) {
		next := slices.MinFunc(waiting, func(a, b *task) int {
			return cmp.Or(
				precedence(b)-precedence(a),
				cmp.Compare(a.share.used+promised[a.share], b.share.used+promised[b.share]),
				cmp.Compare(b.share.weight, a.share.weight),
				cmp.Compare(a.used, b.used))
		})
		promised[next.share] += quantum.Seconds() / next.share.weight
		chosen = append(chosen, next)
		waiting = slices.DeleteFunc(waiting, func(t *task) bool { return t == next })
	}
	return chosen
}

func (t *task) setRunning(running bool) {
	if t.running == running {
		return
	}
	t.running = running
	select {
	case <-t.admitted:
	default:
		close(t.admitted)
	}
	if t.tenant != nil {
		t.tenant.setPaused(!running)
	}
}

// SetWeight changes the weight of s from now on.
func (s *Share) SetWeight(weight float64) { s.pool.update(false, func() { s.weight = weight }) }
