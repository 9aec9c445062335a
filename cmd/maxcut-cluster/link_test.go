package main

import (
	"os/exec"
	"strings"
	"testing"
)

func TestOnlyTheClusterLinksNATS(t *testing.T) {
	const module = "github.com/maxcut/maxcut/"
	listing, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Deps " "}}`, module+"...").Output()
	if err != nil {
		t.Fatal(err)
	}
	links := map[string]bool{}
	for line := range strings.Lines(string(listing)) {
		name, dependencies, _ := strings.Cut(strings.TrimPrefix(line, module), " ")
		links[name] = strings.Contains(dependencies, "github.com/nats-io/")
	}
	if _, listed := links["cmd/maxcut"]; !listed {
		t.Fatalf("cmd/maxcut is not among %v", links)
	}
	for name, got := range links {
		if want := name == "cmd/maxcut-cluster" || name == "internal/search/cluster"; got != want {
			t.Errorf("%s links NATS: %v, want %v", name, got, want)
		}
	}
}
