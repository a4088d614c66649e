package main

import (
	"fmt"
	"io"
	"log"
	"math"
	"runtime"
	"slices"
	"strconv"
	"time"
)

const defaultTurn = 150 * time.Millisecond

// A bench runs rivals and prints rows.
type bench struct {
	filter string // keeps only those rows of json and values that hold it
	rounds int
	turn   time.Duration
	out    io.Writer   // the table
	log    *log.Logger // the times behind it
}

// A series holds a figure for each round.
type series []float64

// race returns, for each rival, the seconds that one call takes. A turn lasts
// long enough for the collector to run, so that garbage is paid for.
func (b *bench) race(rivals ...func()) []series {
	times := make([]series, len(rivals))
	for range b.rounds {
		for i, rival := range rivals {
			runtime.GC()
			calls, start := 0, time.Now()
			for batch := 1; calls == 0 || time.Since(start) < b.turn; batch += 1 + batch/4 {
				for range batch {
					rival()
				}
				calls += batch
			}
			times[i] = append(times[i], time.Since(start).Seconds()/float64(calls))
		}
	}
	return times
}

// patient returns b with longer turns, for rivals that take much of one.
func (b *bench) patient() *bench {
	longer := *b
	longer.turn *= 10
	return &longer
}

func (s series) median() float64 { return slices.Sorted(slices.Values(s))[len(s)/2] }

// over returns the median of the rounds' ratios.
func (s series) over(t series) float64 {
	ratios := make(series, len(s))
	for i := range s {
		ratios[i] = s[i] / t[i]
	}
	return ratios.median()
}

func (s series) String() string {
	d := time.Duration(s.median() * 1e9)
	return d.Round(max(1, time.Duration(math.Pow10(int(math.Log10(float64(d)))-2)))).String()
}

func geometricMean(s series) float64 {
	sum := 0.0
	for _, x := range s {
		sum += math.Log(x)
	}
	return math.Exp(sum / float64(len(s)))
}

// A target bounds a figure. The zero target bounds nothing.
type target struct{ least, most float64 }

func atLeast(x float64) target { return target{least: x} }
func atMost(x float64) target  { return target{most: x} }

// row prints a figure, in a unit such as "×" or " MB", beside its target.
func (b *bench) row(work string, figure float64, unit string, t target) {
	goal, verdict := "", ""
	if t.least > 0 {
		goal = fmt.Sprintf("≥ %v%s", t.least, unit)
	} else if t.most > 0 {
		goal = fmt.Sprintf("≤ %v%s", t.most, unit)
	}
	figure = must(strconv.ParseFloat(fmt.Sprintf("%.3g", figure), 64)) // judged as it is printed
	if figure < t.least || t.most > 0 && figure > t.most {
		verdict = "missed"
	}
	_, _ = fmt.Fprintf(b.out, "| %s | %.3g%s | %s | %s |\n", work, figure, unit, goal, verdict)
}

// allocated returns the bytes that f allocates.
func allocated(f func()) float64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return float64(after.TotalAlloc - before.TotalAlloc)
}

// retained returns the bytes that the result of f keeps alive.
func retained[T any](f func() T) float64 {
	live := func() float64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.GC() // the second empties the pools
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc)
	}
	before := live()
	result := f()
	defer runtime.KeepAlive(result)
	return live() - before
}
