from gearproof.cli.main import run

run()
