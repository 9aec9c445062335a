package cli

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/spf13/cobra"
)

// A parsedValue is a flag whose text a function turns into its target. Kind names the value in the help.
type parsedValue[T comparable] struct {
	target *T
	kind   string
	parse  func(string) (T, error)
}

// parsedVar defines such a flag. The default is what *p holds.
func parsedVar[T comparable](cmd *cobra.Command, p *T, name, kind, usage string, parse func(string) (T, error)) {
	cmd.Flags().Var(parsedValue[T]{p, kind, parse}, name, usage)
}

func (v parsedValue[T]) Type() string { return v.kind }

func (v parsedValue[T]) String() string {
	var zero T
	if *v.target == zero {
		return "" // which help leaves out
	}
	return fmt.Sprint(*v.target)
}

func (v parsedValue[T]) Set(text string) error {
	value, err := v.parse(text)
	if err == nil {
		*v.target = value
	}
	return err
}

// DurationVar defines a flag for a time such as 90s or 1h30m, where a bare
// number is seconds. The default is what *p holds.
func DurationVar(cmd *cobra.Command, p *time.Duration, name, usage string) {
	parsedVar(cmd, p, name, "time", usage, parseDuration)
}

func parseDuration(text string) (time.Duration, error) {
	value, err := time.ParseDuration(text)
	if seconds, bareErr := strconv.ParseFloat(text, 64); bareErr == nil {
		nanoseconds, ok := scaleUp(seconds, float64(time.Second))
		if ok {
			value, err = time.Duration(nanoseconds), nil
		}
	}
	if err != nil || value < 0 {
		return 0, errors.New("want seconds or a time such as 90s, 10m or 1h30m, between 0 and 292 years")
	}
	return value, nil
}

// parseFraction takes a number of at least 0, which may be a percentage.
func parseFraction(text string) (float64, error) {
	digits, percent := strings.CutSuffix(text, "%")
	value, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	if err != nil || !(value >= 0 && value <= math.MaxFloat64) {
		return 0, errors.New("want a fraction of at least 0, such as 0.01 or 1%")
	}
	if percent {
		value /= 100
	}
	return value, nil
}

// toleranceVar defines --tolerance. To the library 0 is the default, so a 0 that is given becomes the least float64.
func toleranceVar(cmd *cobra.Command, tolerance *float64) {
	const usage = "the relative gap at which numbers that had to be rounded count as solved (default 1e-9 and the rounding)"
	parsedVar(cmd, tolerance, "tolerance", "fraction", usage, func(text string) (float64, error) {
		value, err := parseFraction(text)
		return max(value, math.SmallestNonzeroFloat64), err
	})
}

// parseOptional takes a finite number, for a flag that is nil if it is left out.
func parseOptional(text string) (*float64, error) {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || !(math.Abs(value) <= math.MaxFloat64) {
		return nil, errors.New("want a finite number")
	}
	return &value, nil
}

// sizeUnits are in lower case. A lone letter is binary, as it is for Slurm and ulimit.
var sizeUnits = map[string]float64{
	"": 1, "b": 1,
	"k": 1 << 10, "ki": 1 << 10, "kib": 1 << 10, "kb": 1e3,
	"m": 1 << 20, "mi": 1 << 20, "mib": 1 << 20, "mb": 1e6,
	"g": 1 << 30, "gi": 1 << 30, "gib": 1 << 30, "gb": 1e9,
	"t": 1 << 40, "ti": 1 << 40, "tib": 1 << 40, "tb": 1e12,
}

// parseSize takes a number of bytes, such as 4GiB.
func parseSize(text string) (int64, error) {
	digits := strings.TrimRightFunc(text, unicode.IsLetter)
	unit, known := sizeUnits[strings.ToLower(text[len(digits):])]
	count, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	bytes, ok := scaleUp(count, unit)
	if !known || err != nil || !ok {
		return 0, errors.New("want a size such as 500MB or 4GiB")
	}
	return bytes, nil
}

// scaleUp returns the whole number nearest count·unit, if that is in range. A
// positive count never gives 0, which would turn a tiny limit into none.
func scaleUp(count, unit float64) (int64, bool) {
	product := count * unit
	if product > 0 {
		product = max(1, math.Round(product))
	}
	return int64(product), product >= 0 && product < math.MaxInt64
}

// A choice is one of the words that a flag accepts, and what it stands for.
type choice[T comparable] struct {
	word  string
	value T
}

// choiceVar defines a flag that takes one of a few words, which the shell can
// complete. The default is what *p holds.
func choiceVar[T comparable](cmd *cobra.Command, p *T, name, usage string, choices ...choice[T]) {
	value := &choiceValue[T]{p, choices}
	cmd.Flags().Var(value, name, usage)
	// This fails only for a flag that is missing or already has completions.
	_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(value.words(), cobra.ShellCompDirectiveNoFileComp))
}

type choiceValue[T comparable] struct {
	target  *T
	choices []choice[T]
}

func (c *choiceValue[T]) words() []string {
	words := make([]string, len(c.choices))
	for i, choice := range c.choices {
		words[i] = choice.word
	}
	return words
}

func (c *choiceValue[T]) Type() string { return strings.Join(c.words(), "|") }

func (c *choiceValue[T]) String() string {
	for _, choice := range c.choices {
		if choice.value == *c.target {
			return choice.word
		}
	}
	return ""
}

func (c *choiceValue[T]) Set(text string) error {
	i := slices.Index(c.words(), strings.ToLower(text))
	if i < 0 {
		return fmt.Errorf("want %s", strings.Join(c.words(), " or "))
	}
	*c.target = c.choices[i].value
	return nil
}
