#!/bin/sh
exec "$1" slurm-task "$2" "$SLURM_ARRAY_TASK_ID"
