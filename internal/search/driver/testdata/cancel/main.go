// Command cancel runs one search or check again and again, and cancels it ever later. It is built
// with coverage counters, and for each run writes those of the work after the cancellation.
//
//	cancel FOLDER
//
// The folder has the files problem and job, and gets a folder of counters for each run.
package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"log"
	"os"
	"reflect"
	"runtime/coverage"
	"time"

	"github.com/maxcut/maxcut/bnb"
	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/search/driver"
)

type job struct {
	driver.Setup
	Verify       string // a certificate to check in place of a search
	NoHeuristics bool
	Delays       []time.Duration
}

func main() {
	check(os.Chdir(os.Args[1]))
	p, _, err := graphio.ReadFile("problem", graphio.ReadOptions{})
	check(err)
	text, err := os.ReadFile("job")
	check(err)
	var j job
	check(json.Unmarshal(text, &j))
	// Only the tests of package driver may set this option, so it is not exported.
	*(*bool)(reflect.ValueOf(&j.Setup).Elem().FieldByName("noHeuristics").Addr().UnsafePointer()) = j.NoHeuristics
	for _, delay := range j.Delays {
		ctx, cancel := context.WithCancel(context.Background())
		cleared := make(chan error, 1)
		timer := time.AfterFunc(delay, func() {
			cancel() // first, so that a pause here can only lower the count
			cleared <- coverage.ClearCounters()
		})
		if err := j.run(ctx, p); !errors.Is(err, context.Canceled) {
			check(err)
		}
		if timer.Stop() {
			return // it ended by itself
		}
		check(<-cleared)
		folder := "after " + delay.String()
		check(errors.Join(os.Mkdir(folder, 0o700), coverage.WriteMetaDir(folder), coverage.WriteCountersDir(folder)))
	}
}

func (j *job) run(ctx context.Context, p *graphio.Problem) error {
	if j.Verify == "" {
		_, err := driver.Solve(ctx, p, j.Setup)
		return err
	}
	certificate, err := os.ReadFile(j.Verify)
	check(err)
	_, err = bnb.Verify(ctx, p, bytes.NewReader(certificate))
	return err
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
