package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/maxcut/maxcut/internal/cli"
)

const (
	// roleVariable makes the test binary one of the programs that the tests run.
	roleVariable = "MAXCUT_TEST_ROLE"
	// patience is how long to wait for what must happen. Only a failure takes that long.
	patience = 3 * time.Minute
)

func TestMain(m *testing.M) {
	switch os.Getenv(roleVariable) {
	case "maxcut-cluster":
		main()
	case "maxcut":
		os.Exit(cli.Main(cli.NewRoot()))
	case "nats-server":
		runServer(os.Args[1], os.Args[2], os.Args[3])
	default:
		m.Run()
	}
}

// runServer serves on loopback until the process is killed.
func runServer(port, store, maxPayload string) {
	options := &server.Options{Host: "127.0.0.1", JetStream: true, StoreDir: store, NoSigs: true}
	if _, err := fmt.Sscan(port+" "+maxPayload, &options.Port, &options.MaxPayload); err != nil {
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

// A process is killed when its test ends, and shows its log if that failed.
type process struct {
	t              *testing.T
	cmd            *exec.Cmd
	stdout, stderr transcript
	exited         chan struct{}
}

// start runs a program. Words such as NAME=value before its name are its environment.
func start(t *testing.T, words ...string) *process {
	env := []string{"TMPDIR=" + t.TempDir()}
	for ; strings.Contains(words[0], "="); words = words[1:] {
		env = append(env, words[0])
	}
	p := &process{t: t, cmd: exec.Command(must(os.Executable())(t), words[1:]...), exited: make(chan struct{})}
	p.cmd.Env = append(env, roleVariable+"="+words[0])
	p.cmd.Stdout, p.cmd.Stderr = &p.stdout, &p.stderr
	p.cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	must(p, p.cmd.Start())(t)
	go func() {
		_ = p.cmd.Wait() // wantExit reads the status
		close(p.exited)
	}()
	t.Cleanup(func() {
		p.kill()
		if t.Failed() {
			t.Logf("%s (%v):\n%s", words, p.cmd.ProcessState, &p.stderr)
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
		if groups = expression.FindStringSubmatch(p.stderr.String()); groups == nil && !running {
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
