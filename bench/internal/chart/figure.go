// Package chart draws times on logarithmic axes: against a size, as a cactus, or one against another.
package chart

import (
	"image/color"
	"io"
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Unsolved stands for the time of a run without a verdict.
const Unsolved = math.MaxFloat64

// A Series is a named set of points.
type Series struct {
	Name   string
	Points plotter.XYs
}

// A Figure is a row of panels, with one legend on their right.
type Figure struct {
	panels        []*plot.Plot
	width, height vg.Length // of a panel
	legend        plot.Legend
	legendWidth   vg.Length
}

const margin = 10 // points

var (
	sans = font.Font{Typeface: "Liberation", Variant: "Sans"}
	// The colours of Okabe and Ito, which the colour-blind can tell apart.
	colours = []color.RGBA{
		{213, 94, 0, 255}, {0, 114, 178, 255}, {0, 158, 115, 255}, {204, 121, 167, 255},
		{230, 159, 0, 255}, {86, 180, 233, 255}, {0, 0, 0, 255},
	}
	shapes = []draw.GlyphDrawer{draw.CircleGlyph{}, draw.SquareGlyph{}, draw.TriangleGlyph{}, draw.CrossGlyph{}, draw.RingGlyph{}, draw.PlusGlyph{}}
	dashes = []vg.Length{5, 3}
)

func newFigure(width, height vg.Length) Figure {
	f := Figure{width: width, height: height, legend: plot.NewLegend()}
	f.legend.TextStyle.Font = font.From(sans, 11)
	f.legend.Top, f.legend.Left, f.legend.Padding = true, true, 4
	return f
}

func (f *Figure) addPanel(title, x, y string) *plot.Plot {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = title, x, y
	p.Title.TextStyle.Font = font.From(sans, 12)
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font = font.From(sans, 11), font.From(sans, 10)
		axis.Label.Padding = 4
	}
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{225}, color.Gray{225}
	p.Add(grid)
	f.panels = append(f.panels, p)
	return p
}

func (f *Figure) addKey(name string, thumbnails ...plot.Thumbnailer) {
	f.legend.Add(name, thumbnails...)
	f.legendWidth = max(f.legendWidth, f.legend.TextStyle.Width(name)+f.legend.ThumbnailWidth+2*margin)
}

func line(i int, points plotter.XYs) *plotter.Line {
	style := draw.LineStyle{Color: colours[i%len(colours)], Width: 1.5}
	if i/len(colours)%2 == 1 {
		style.Dashes = dashes
	}
	return &plotter.Line{XYs: points, LineStyle: style}
}

func marks(i int, points plotter.XYs) *plotter.Scatter {
	return &plotter.Scatter{XYs: points, GlyphStyle: draw.GlyphStyle{Color: colours[i%len(colours)], Radius: 2.5, Shape: shapes[i%len(shapes)]}}
}

func guide(from, to plotter.XY) *plotter.Line {
	return &plotter.Line{XYs: plotter.XYs{from, to}, LineStyle: draw.LineStyle{Color: color.Gray{110}, Width: 0.75, Dashes: dashes}}
}

// logarithmic sets the range of axis, with ticks at 1, 2 and 5 times the powers of ten up to
// last. A wide range has labels at the powers only.
func logarithmic(axis *plot.Axis, low, high, last float64, more ...plot.Tick) {
	axis.Min, axis.Max, axis.Scale = low, high, plot.LogScale{}
	ticks := plot.ConstantTicks(more)
	for exponent := int(math.Floor(math.Log10(low))); math.Pow10(exponent) <= last; exponent++ {
		for _, factor := range []float64{1, 2, 5} {
			tick := plot.Tick{Value: factor * math.Pow10(exponent)}
			if factor == 1 || last/low < 300 {
				tick.Label = strconv.FormatFloat(tick.Value, 'f', max(0, -exponent), 64)
			}
			if low <= tick.Value && tick.Value <= last {
				ticks = append(ticks, tick)
			}
		}
	}
	axis.Tick.Marker = ticks
}

// Write draws the figure as "svg", or else as PNG.
func (f Figure) Write(w io.Writer, format string) error {
	width := vg.Length(len(f.panels))*f.width + f.legendWidth
	var image vg.CanvasWriterTo = vgsvg.New(width, f.height)
	if format != "svg" {
		image = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, f.height), vgimg.UseDPI(144))}
	}
	whole := draw.New(image)
	whole.SetColor(color.White) // An SVG would show a dark page through.
	whole.Fill(whole.Path())
	tiles := draw.Tiles{Rows: 1, Cols: len(f.panels), PadX: 2 * margin, PadTop: margin, PadBottom: margin, PadLeft: margin, PadRight: f.legendWidth + margin}
	for i, canvas := range plot.Align([][]*plot.Plot{f.panels}, tiles, whole)[0] {
		f.panels[i].Draw(canvas)
	}
	f.legend.Draw(draw.Crop(whole, width-f.legendWidth+margin/2, 0, 0, -3*margin))
	_, err := image.WriteTo(w)
	return err
}
