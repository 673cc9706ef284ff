"""The kinds of job, and the tick that finds what is due. Calls every other service."""
