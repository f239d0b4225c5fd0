from eurex_sessions._cli import main

main()
