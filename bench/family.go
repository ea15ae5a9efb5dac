package main

// The two families. The paper's has n pointers from malloc, and a loop that counts each cell up or
// down. The other has a chain of n buffers.

import (
	"errors"
	"fmt"
	"io"

	"github.com/urfave/cli/v2"

	"github.com/chcsplit/chcsplit/internal/testing/heapgen"
)

func familyCommand() *cli.Command {
	return &cli.Command{
		Name:  "family",
		Usage: "print the paper's program, or the chain of buffers, as Horn clauses",
		Flags: []cli.Flag{
			&cli.IntFlag{Name: "n", Value: 2, Usage: "the number of pointers, or of buffers"},
			&cli.BoolFlag{Name: "buffers", Usage: "print the chain of buffers"},
			&cli.IntFlag{Name: "length", Usage: "the cells of each buffer, where 0 stands for any number"},
			&cli.BoolFlag{Name: "bug", Usage: "get the last cell wrong, which makes the clauses unsat"},
		},
		Action: func(c *cli.Context) error {
			if c.Args().Present() {
				return fmt.Errorf("unexpected argument %q: give the size as -n N", c.Args().First())
			}
			program, err := familyMember(c)
			if err != nil {
				return err
			}
			_, err = io.WriteString(c.App.Writer, program)
			return err
		},
	}
}

func familyMember(c *cli.Context) (string, error) {
	if c.Bool("buffers") {
		return heapgen.Chain(c.Int("n"), c.Int("length"), c.Bool("bug"))
	}
	if c.IsSet("length") {
		return "", errors.New("--length needs --buffers")
	}
	program, err := heapgen.Paper(c.Int("n"), c.Bool("bug"))
	if err != nil {
		return "", err
	}
	return program.Text, nil
}
