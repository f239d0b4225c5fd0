from eurex_sessions._cli import main

if __name__ == "__main__":  # The service's workers load this file again.
    main()
