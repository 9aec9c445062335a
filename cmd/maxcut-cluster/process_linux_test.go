package main

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/maxcut/maxcut/internal/command/cli"
	"github.com/maxcut/maxcut/internal/search/cluster"
)

const (
	// roleVariable makes the test binary one of the programs that the tests run.
	roleVariable = "MAXCUT_TEST_ROLE"
	// holdVariable makes a worker hold on to the task that follows so many others.
	holdVariable = "MAXCUT_TEST_HOLD"
	// longVariable, if set, turns on the long fault runs.
	longVariable = "MAXCUT_LONG_TESTS"
	// patience is how long to wait for what must happen. Only a failure takes that long.
	patience = 90 * time.Second
)

func TestMain(m *testing.M) {
	switch os.Getenv(roleVariable) {
	case "maxcut-cluster":
		main()
	case "holding-worker":
		os.Exit(cli.Main(newRoot(newHolder)))
	case "maxcut":
		os.Exit(cli.Main(cli.NewRoot()))
	case "nats-server":
		runServer(os.Args[2])
	default:
		// The tests mostly wait, so more of them can run than there are cores.
		_ = flag.Set("test.parallel", "8") // the command line is parsed later, and wins
		m.Run()
	}
}

// A holder searches one node a task, and blocks in one of its tasks until it gets
// SIGUSR1 or is stopped. So a fault strikes in mid-search however fast that is.
type holder struct {
	cluster.Searcher
}

// tasksTaken counts over all the runs that a holder joins.
var tasksTaken atomic.Int64

func newHolder(job []byte) (cluster.Searcher, error) {
	s, err := newSearcher(job)
	return holder{s}, err
}

func (h holder) Run(ctx context.Context, task []byte, _ <-chan struct{}, maxBytes int) ([]byte, error) {
	now := make(chan struct{})
	close(now)
	result, err := h.Searcher.Run(ctx, task, now, maxBytes)
	if strconv.FormatInt(tasksTaken.Add(1)-1, 10) == os.Getenv(holdVariable) {
		released := make(chan os.Signal, 1)
		signal.Notify(released, syscall.SIGUSR1)
		fmt.Fprintln(os.Stderr, "holding a task")
		select {
		case <-released:
		case <-ctx.Done():
		}
	}
	return result, err
}

// runServer is "nats-server -c config", in the version that the program embeds.
func runServer(config string) {
	options, err := server.ProcessConfigFile(config)
	if err != nil {
		panic(err)
	}
	s, err := server.NewServer(options)
	if err != nil {
		panic(err)
	}
	s.ConfigureLogger()
	s.Start()
	s.WaitForShutdown()
}

func must[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for start := time.Now(); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Since(start) > patience {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

// reservePort returns a loopback port that stays the test's while its servers
// come and go. It is bound but not listening, so it refuses connections, the
// system gives it to nobody else, and a server that names it can still listen.
func reservePort(t *testing.T) string {
	socket := must(syscall.Socket(syscall.AF_INET, syscall.SOCK_STREAM|syscall.SOCK_CLOEXEC, 0))(t)
	t.Cleanup(func() { _ = syscall.Close(socket) })
	must(socket, syscall.SetsockoptInt(socket, syscall.SOL_SOCKET, syscall.SO_REUSEADDR, 1))(t)
	must(socket, syscall.Bind(socket, &syscall.SockaddrInet4{Addr: [4]byte{127, 0, 0, 1}}))(t)
	return strconv.Itoa(must(syscall.Getsockname(socket))(t).(*syscall.SockaddrInet4).Port)
}

// A transcript is the output of a process that may still be writing.
type transcript struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (s *transcript) Write(p []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.text.Write(p)
}

func (s *transcript) String() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.text.String()
}

var serverNotices = regexp.MustCompile(`(?m)^.*(\[INF\]|connect to route).*\n`)

// A process is killed when its test ends, and shows its log if that failed.
type process struct {
	t              *testing.T
	cmd            *exec.Cmd
	stdout, stderr transcript
	exited         chan struct{}
}

// start runs a role of the test binary, or a program given by its absolute path.
// Words such as NAME=value before its name are its environment.
func start(t *testing.T, words ...string) *process {
	env := []string{"TMPDIR=" + t.TempDir()}
	for ; strings.Contains(words[0], "="); words = words[1:] {
		env = append(env, words[0])
	}
	program := words[0]
	if !filepath.IsAbs(program) {
		program = must(os.Executable())(t)
	}
	p := &process{t: t, cmd: exec.Command(program, words[1:]...), exited: make(chan struct{})}
	p.cmd.Env = append(env, roleVariable+"="+words[0])
	p.cmd.Stdout, p.cmd.Stderr = &p.stdout, &p.stderr
	// In the group of the tests, a paused process would get SIGHUP when the shell that started them ends.
	p.cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL, Setpgid: true}
	must(p, p.cmd.Start())(t)
	go func() {
		_ = p.cmd.Wait() // wantExit reads the status
		close(p.exited)
	}()
	t.Cleanup(func() {
		p.kill()
		if t.Failed() {
			t.Logf("%s (%v):\n%s", words, p.cmd.ProcessState, serverNotices.ReplaceAllString(p.stderr.String(), ""))
		}
	})
	return p
}

func (p *process) signal(s syscall.Signal) {
	p.t.Helper()
	must(s, p.cmd.Process.Signal(s))(p.t)
}

func (p *process) kill() {
	_ = p.cmd.Process.Kill() // it may have exited
	<-p.exited
}

func (p *process) running() bool {
	select {
	case <-p.exited:
		return false
	default:
		return true
	}
}

// awaitLog waits until standard error matches a pattern, and returns the groups.
func (p *process) awaitLog(pattern string) (groups []string) {
	p.t.Helper()
	expression := regexp.MustCompile(pattern)
	eventually(p.t, "a process prints "+pattern, func() bool {
		p.t.Helper()
		running := p.running()
		groups = expression.FindStringSubmatch(p.stderr.String())
		if groups == nil && !running {
			p.t.Fatalf("%s ended without printing %q", p.cmd.Args[1], pattern)
		}
		return groups != nil
	})
	return groups
}

// wantExit waits for the process to exit with a status, and returns its standard output.
func (p *process) wantExit(status int) string {
	p.t.Helper()
	eventually(p.t, p.cmd.Args[1]+" exits", func() bool { return !p.running() })
	if p.cmd.ProcessState.ExitCode() != status {
		p.t.Fatalf("%s: %v, want status %d", p.cmd.Args[1], p.cmd.ProcessState, status)
	}
	return p.stdout.String()
}
