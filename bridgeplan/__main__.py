from bridgeplan.cli import main

main()
