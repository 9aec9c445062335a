//go:build !unix

package main

import (
	"os"
	"os/exec"
)

func isolate(*exec.Cmd) (killRest func()) { return func() {} }

func forgetPeak() {}

func peakMemory(*os.ProcessState) int64 { return 0 }
