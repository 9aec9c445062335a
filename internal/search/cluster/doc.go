// Package cluster spreads one search over many machines, on NATS JetStream.
//
// A [Coordinator] owns the search tree. It leases open nodes from the search
// and publishes them as tasks in a work queue; [Work] takes a task, searches its
// subtree for a slice of time, stores the result and only then acknowledges the
// task. JetStream redelivers a task whose worker falls silent.
//
// Nothing on the server is needed to finish: a leased node stays in the search
// until its result is applied, and a lease ends once. So the coordinator
// meets any doubt about the server in the same way. It takes back every lease
// and opens a new run, whose streams and subjects have a fresh random name that
// no earlier task, result or acknowledgement can reach. Only streams that are
// replicated on a NATS cluster are kept, if they are still there.
package cluster
