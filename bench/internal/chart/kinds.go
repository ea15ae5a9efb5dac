package chart

// The three kinds of figure.

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
)

// A timeScale maps seconds to an axis, which has a place above the limit for Unsolved.
type timeScale struct{ low, limit, unsolved, high float64 }

func newTimeScale(limit float64, series []Series, times func(plotter.XY) float64) timeScale {
	least := limit / 10
	for _, s := range series {
		for _, point := range s.Points {
			least = min(least, times(point))
		}
	}
	low := max(least, min(0.001, limit/10)) / 1.5
	step := math.Pow(limit/low, 0.11)
	return timeScale{low, limit, limit * step, limit * step * math.Sqrt(step)}
}

func (s timeScale) place(seconds float64) float64 {
	if seconds == Unsolved {
		return s.unsolved
	}
	return max(seconds, s.low)
}

func (s timeScale) apply(axis *plot.Axis) {
	logarithmic(axis, s.low, s.high, s.limit, plot.Tick{Value: s.unsolved, Label: "unsolved"})
}

func height(point plotter.XY) float64 { return point.Y }

func (s timeScale) placeHeights(points plotter.XYs) plotter.XYs {
	placed := slices.Clone(points)
	for i := range placed {
		placed[i].Y = s.place(placed[i].Y)
	}
	return placed
}

// A Panel is one part of a figure.
type Panel struct {
	Title  string
	Series []Series
}

// Growth draws times against a positive size. All panels have the same series, and the same axes.
func Growth(size string, limit float64, panels []Panel) Figure {
	f := newFigure(290, 280)
	var all []Series
	smallest, largest := math.Inf(1), 1.0
	for _, panel := range panels {
		all = append(all, panel.Series...)
	}
	for _, s := range all {
		for _, point := range s.Points {
			smallest, largest = min(smallest, point.X), max(largest, point.X)
		}
	}
	left, right := min(smallest, largest)/1.15, largest*1.15
	scale := newTimeScale(limit, all, height)
	for at, panel := range panels {
		p := f.addPanel(panel.Title, size, "seconds to a verdict")
		p.Add(guide(plotter.XY{X: left, Y: limit}, plotter.XY{X: right, Y: limit}))
		for i, s := range panel.Series {
			points := scale.placeHeights(s.Points)
			p.Add(line(i, points), marks(i, points))
			if at == 0 {
				f.addKey(s.Name, line(i, nil), marks(i, nil))
			}
		}
		logarithmic(&p.X, left, right, right)
		scale.apply(&p.Y)
	}
	f.addKey("time limit", guide(plotter.XY{}, plotter.XY{}))
	return f
}

// Cactus draws times against their ranks.
func Cactus(rank string, limit float64, series []Series) Figure {
	f := newFigure(420, 320)
	p := f.addPanel("", rank, "seconds for each")
	scale, most := newTimeScale(limit, series, height), 1
	for i, s := range series {
		points := scale.placeHeights(s.Points)
		last := points[max(0, len(points)-1):]
		p.Add(line(i, points), marks(i, last))
		f.addKey(s.Name, line(i, nil), marks(i, nil))
		most = max(most, len(points))
	}
	p.X.Min, p.X.Max = 0, float64(most)*1.03
	p.X.Tick.Marker = plot.TickerFunc(countTicks)
	logarithmic(&p.Y, scale.low, limit, limit)
	return f
}

// countTicks labels up to ten round whole numbers.
func countTicks(_, high float64) (ticks []plot.Tick) {
	step := 1
	for i := 0; high/float64(step) > 10; i++ {
		step = []int{2, 5, 10}[i%3] * int(math.Pow10(i/3))
	}
	for n := 0; float64(n) <= high; n += step {
		ticks = append(ticks, plot.Tick{Value: float64(n), Label: strconv.Itoa(n)})
	}
	return ticks
}

// Scatter draws the times of y against those of x.
func Scatter(x, y string, limit float64, series []Series) Figure {
	f := newFigure(380, 380)
	p := f.addPanel("Below the diagonal, "+y+" is faster", x+": seconds to a verdict", y+": seconds to a verdict")
	scale := newTimeScale(limit, series, func(point plotter.XY) float64 { return min(point.X, point.Y) })
	corner := plotter.XY{X: limit, Y: limit}
	for _, from := range []plotter.XY{{X: scale.low, Y: scale.low}, {X: scale.low, Y: limit}, {X: limit, Y: scale.low}} {
		p.Add(guide(from, corner))
	}
	for i, s := range series {
		points := scale.placeHeights(s.Points)
		for k := range points {
			points[k].X = scale.place(points[k].X)
		}
		p.Add(marks(i, points))
		f.addKey(s.Name, marks(i, nil))
	}
	scale.apply(&p.X)
	scale.apply(&p.Y)
	return f
}
