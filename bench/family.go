package main

// The paper's family: n pointers from malloc, and a loop that counts each cell up or down.

import (
	"fmt"
	"io"

	"github.com/urfave/cli/v2"

	"github.com/chcsplit/chcsplit/internal/testing/heapgen"
)

func familyCommand() *cli.Command {
	return &cli.Command{
		Name:  "family",
		Usage: "print the paper's program as Horn clauses",
		Flags: []cli.Flag{
			&cli.IntFlag{Name: "n", Value: 2, Usage: "the number of pointers"},
			&cli.BoolFlag{Name: "bug", Usage: "count the last cell the wrong way, which makes the clauses unsat"},
		},
		Action: func(c *cli.Context) error {
			if c.Args().Present() {
				return fmt.Errorf("unexpected argument %q: give the size as -n N", c.Args().First())
			}
			program, err := heapgen.Paper(c.Int("n"), c.Bool("bug"))
			if err != nil {
				return err
			}
			_, err = io.WriteString(c.App.Writer, program.Text)
			return err
		},
	}
}
