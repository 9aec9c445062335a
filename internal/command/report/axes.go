package report

import (
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/maxcut/maxcut/bnb"
)

type timeUnit struct {
	name   string
	length time.Duration
}

func (u timeUnit) count(d time.Duration) float64 { return float64(d) / float64(u.length) }

// timeRange returns where the time axis ends, in a unit that suits the trace.
func timeRange(trace []bnb.Progress) (end float64, unit timeUnit) {
	total := max(trace[len(trace)-1].Elapsed, time.Millisecond)
	switch {
	case total < time.Second:
		unit = timeUnit{"ms", time.Millisecond}
	case total < 10*time.Minute:
		unit = timeUnit{"s", time.Second}
	case total < 5*time.Hour:
		unit = timeUnit{"min", time.Minute}
	default:
		unit = timeUnit{"h", time.Hour}
	}
	return 1.02 * unit.count(total), unit
}

// objectiveRange returns the range of the objective's axis. The first bounds
// and cuts of a search are so loose that they would flatten all the rest, so
// their lines enter from outside the picture.
func objectiveRange(trace []bnb.Progress) (low, high float64) {
	last := trace[len(trace)-1]
	first := trace[firstTellingBound(trace)].Bound
	low, high = min(first, last.Value), max(first, last.Value)
	reach := high - low
	for _, p := range trace {
		if reach == 0 || math.Abs(p.Value-last.Value) <= reach {
			low, high = min(low, p.Value), max(high, p.Value)
		}
	}
	margin := max(0.06*(high-low), 1e-14*math.Abs(high))
	if low == high {
		margin = 0.01 * math.Abs(high)
	}
	if margin == 0 {
		margin = 1
	}
	return low - margin, high + margin
}

// firstTellingBound returns the index of the first point whose bound is worth
// showing: it outlasts the first hundredth of the run, and is not one of the
// trivial bounds that the first relaxation beats by far.
func firstTellingBound(trace []bnb.Progress) int {
	const (
		trivialBounds = 3 // as read, after presolve, and one to spare
		farFactor     = 4
	)
	last := trace[len(trace)-1]
	distance := func(i int) float64 { return math.Abs(trace[i].Bound - last.Value) }
	first, falls := 0, 0
	for i := 1; i < len(trace) && distance(i) > 0; i++ {
		if trace[i].Elapsed <= last.Elapsed/100 {
			first = i
		}
		if distance(i) < distance(i-1) && falls < trivialBounds {
			falls++
			if distance(i-1) > farFactor*distance(i) {
				first, falls = i, trivialBounds
			}
		}
	}
	return first
}

func linearAxis(label string, low, high float64) axis {
	return axis{label: label, low: low, high: high, ticks: linearTicks(low, high)}
}

// linearTicks returns three to eight round ticks, with as many digits as tell them apart.
func linearTicks(low, high float64) []tick {
	exponent := int(math.Floor(math.Log10((high - low) / 3)))
	step := math.Pow10(exponent)
	for _, multiple := range []float64{5, 2} {
		if (high-low)/(multiple*step) >= 3 {
			step *= multiple
			break
		}
	}
	var ticks []tick
	for i := range 10 {
		value := (math.Ceil(low/step) + float64(i)) * step
		if value > high || math.IsNaN(value) {
			break
		}
		label := strconv.FormatFloat(value, 'f', max(0, -exponent), 64)
		if value != 0 && (exponent < -6 || exponent > 6) {
			digits := int(math.Floor(math.Log10(math.Abs(value)))) - exponent
			label = strconv.FormatFloat(value, 'e', max(0, digits), 64)
		}
		ticks = append(ticks, tick{value, label})
	}
	return ticks
}

// A gapScale is a log scale, in decades, with a place for zero below the smallest gap.
type gapScale struct {
	low, high int // powers of ten
	hasZero   bool
}

func newGapScale(trace []bnb.Progress) gapScale {
	var scale gapScale
	var logs []float64
	for _, p := range trace {
		if p.Gap > 0 {
			logs = append(logs, math.Log10(p.Gap))
		} else {
			scale.hasZero = true
		}
	}
	if len(logs) == 0 {
		logs = []float64{-2, 0}
	}
	scale.low = int(math.Floor(slices.Min(logs)))
	scale.high = max(scale.low+1, int(math.Ceil(slices.Max(logs))))
	return scale
}

func (a gapScale) position(gap float64) float64 {
	if gap > 0 {
		return math.Log10(gap)
	}
	return float64(a.low) - 0.2*float64(a.high-a.low)
}

func (a gapScale) limits() (low, high float64) {
	margin := 0.05 * float64(a.high-a.low)
	low = float64(a.low)
	if a.hasZero {
		low = a.position(0)
	}
	return low - margin, float64(a.high) + margin
}

// breaks returns where the scale is cut, between zero and the decades.
func (a gapScale) breaks() []float64 {
	if !a.hasZero {
		return nil
	}
	return []float64{(a.position(0) + float64(a.low)) / 2}
}

// ticks labels the decades as percentages, every few if there are many.
func (a gapScale) ticks() []tick {
	var ticks []tick
	if a.hasZero {
		ticks = append(ticks, tick{a.position(0), "0"})
	}
	stride := (a.high-a.low)/7 + 1
	for power := a.high; power >= a.low; power -= stride {
		ticks = append(ticks, tick{float64(power), Number(math.Pow10(power+2)) + "%"})
		for multiple := 2.0; multiple < 10 && stride == 1 && power < a.high; multiple++ {
			ticks = append(ticks, tick{value: float64(power) + math.Log10(multiple)})
		}
	}
	return ticks
}
