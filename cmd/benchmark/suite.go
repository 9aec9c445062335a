package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/maxcut/maxcut/internal/command/cli"
	"github.com/maxcut/maxcut/internal/command/report"
)

// A suite runs every instance with maxcut and with what it is compared to.
type suite struct {
	solver
	against      []string
	repeat       int
	certificates bool
	plot         string
}

// A column is one of the commands that are timed on each instance.
type column struct {
	name  string
	rival bool // its failures are shown but are not ours
	run   func(context.Context, *row) (measurement, error)
}

// A row is the outcome for one instance, with a cell for each column.
type row struct {
	instance
	answer    answer  // of the first column
	certified *answer // what the certificate at hand claims
	cells     []cell
}

// A cell is the least time and the most memory of the repeats.
type cell struct {
	measurement
	err error
}

func (s *suite) register(cmd *cobra.Command) {
	s.solver.register(cmd)
	cmd.Flags().StringArrayVar(&s.against, "against", nil, "also time `'NAME=COMMAND {}'`; repeatable")
	cmd.Flags().IntVar(&s.repeat, "repeat", 1, "runs of each command on each instance; the fastest counts")
	cmd.Flags().BoolVar(&s.certificates, "certificates", false, "also time a solve that writes a certificate, and its check")
	cmd.Flags().StringVar(&s.plot, "plot", "", "draw the instances proved against time in `FILE`.svg, .png or .pdf")
}

func (s *suite) run(cmd *cobra.Command, args []string) error {
	if s.repeat < 1 {
		return cli.UsageError(errors.New("--repeat must be at least 1"))
	}
	if s.plot != "" {
		if err := report.CheckPlotName(s.plot); err != nil {
			return cli.UsageError(err)
		}
	}
	columns, err := s.columns()
	if err != nil {
		return cli.UsageError(err)
	}
	defer s.close()
	instances, err := s.open(cmd, args)
	if err != nil {
		return err
	}

	sheet := newSheet(cmd.OutOrStdout(), instances, columns)
	var rows []row
	failures := 0
	for _, in := range instances {
		r := s.measure(cmd.Context(), in, columns)
		if cmd.Context().Err() != nil {
			break
		}
		rows = append(rows, r)
		sheet.printRow(r)
		for i, c := range r.cells {
			if c.err != nil && !columns[i].rival {
				failures++
				break
			}
		}
	}
	sheet.printSummary(rows)
	if s.plot != "" {
		if err := plotProved(s.plot, rows, columns); err != nil {
			return err
		}
	}
	if failures > 0 {
		return fmt.Errorf("%d of %d instances failed", failures, len(rows))
	}
	return cmd.Context().Err()
}

// measure interleaves the repeats, so that a change in the machine's load
// falls on all columns alike.
func (s *suite) measure(ctx context.Context, in instance, columns []column) row {
	r := row{instance: in, cells: make([]cell, len(columns))}
	for repeat := range s.repeat {
		for i, column := range columns {
			c := &r.cells[i]
			if c.err != nil || (c.limited && column.rival) {
				continue
			}
			m, err := column.run(ctx, &r)
			if repeat == 0 || m.wall < c.wall {
				c.wall, c.limited = m.wall, m.limited
			}
			c.peak, c.err = max(c.peak, m.peak), err
		}
	}
	return r
}

func (s *suite) columns() ([]column, error) {
	columns := []column{{name: "maxcut", run: func(ctx context.Context, r *row) (m measurement, err error) {
		m, r.answer, err = s.solve(ctx, r.instance)
		return m, err
	}}}
	if s.certificates {
		columns = append(columns, column{name: "certify", run: s.certify}, column{name: "verify", run: s.checkCertificate})
	}
	for _, text := range s.against {
		other, err := parseRival(text)
		if err != nil {
			return nil, err
		}
		columns = append(columns, column{name: other.name, rival: true, run: func(ctx context.Context, r *row) (measurement, error) {
			return other.run(ctx, r.instance, s.timeLimit)
		}})
	}
	return columns, nil
}

func (s *suite) certificatePath() string { return filepath.Join(s.scratch, "certificate") }

func (s *suite) certify(ctx context.Context, r *row) (measurement, error) {
	r.certified = nil
	os.Remove(s.certificatePath())
	m, a, err := s.solve(ctx, r.instance, "--certificate", s.certificatePath())
	if err == nil {
		r.certified = &a
	}
	return m, err
}

func (s *suite) checkCertificate(ctx context.Context, r *row) (measurement, error) {
	if r.certified == nil {
		return measurement{}, errors.New("there is no certificate")
	}
	return s.verify(ctx, r.instance, s.certificatePath(), *r.certified)
}
