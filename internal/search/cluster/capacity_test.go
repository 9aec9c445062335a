package cluster

import (
	"fmt"
	"testing"
	"time"
)

// BenchmarkCapacity saturates a coordinator and its embedded server with 1,000
// worker cores whose tasks take no time. Tasks and results have the same size.
// The workers' side runs in this process too, so the rates are lower bounds.
func BenchmarkCapacity(b *testing.B) {
	const machines, cores = 20, 50
	for _, size := range []int{1e3, 50e3, 500e3} {
		b.Run(fmt.Sprintf("%dkB", size/1e3), func(b *testing.B) {
			source := newModel([]byte("a"), 1<<24)
			source.size = func(span) int { return size }
			j := startJob(b, Config{Deadline: time.Minute}, source)
			for range machines {
				await(b, "a worker to join", j.addWorker(WorkerConfig{Cores: cores}, nil).working)
			}
			advance := func(tasks int64) Traffic {
				eventually(b, "the tasks are done", func() bool { return j.Traffic().Tasks >= tasks })
				return j.Traffic()
			}
			before := advance(j.Traffic().Tasks + 2*machines*cores)
			b.ResetTimer()
			after := advance(before.Tasks + int64(b.N))
			b.StopTimer()
			if j.warned("sent again") {
				b.Fatalf("a run failed: %s", &j.warnings)
			}
			seconds := b.Elapsed().Seconds()
			b.ReportMetric(float64(after.Tasks-before.Tasks)/seconds, "tasks/s")
			b.ReportMetric(float64(after.Sent+after.Received-before.Sent-before.Received)/1e6/seconds, "MB/s")
		})
	}
}
