# A small shop: a network, some web servers, a database and their alarms.

terraform {
  required_version = ">= 1.5"

  required_providers {
    cloud = {
      source  = "example/cloud"
      version = "~> 4.2"
    }
  }
}

variable "stage" {
  type        = string
  default     = "test"
  description = "Where the shop runs: \"test\" or \"live\"."

  validation {
    condition     = contains(["test", "live"], var.stage)
    error_message = "The stage must be test or live, not ${var.stage}."
  }
}

variable "zones" {
  type    = list(string)
  default = ["north-1", "north-2", "south-1"]
}

variable "services" {
  type = map(object({
    port     = number
    replicas = optional(number, 2)
    public   = bool
  }))

  default = {
    front = { port = 443, replicas = 4, public = true }
    cart  = { port = 8081, public = false }
    stock = {
      port   = 8082
      public = false
    }
  }
}

/* Names and sizes that the rest
   of the file shares. */
locals {
  live   = var.stage == "live"
  prefix = "shop-${var.stage}"
  domain = local.live ? "shop.example" : "${var.stage}.shop.example"
  disk   = (local.live ? 200 : 20) * length(var.zones) + 0.5

  tags = {
    "cost-centre" = 4711
    owner         = "platform"
    name          = upper("${local.prefix}-${join("+", var.zones)}")
  }

  public = [for name, s in var.services : name if s.public]
  ports = {
    for name, s in var.services :
    name => s.port
    if !s.public && s.port >= 1024
  }
}

resource "cloud_network" "main" {
  name  = "${local.prefix}-net"
  range = "10.20.0.0/16"
  tags  = merge(local.tags, { tier = "network" })
}

resource "cloud_subnet" "zone" {
  count   = length(var.zones)
  network = cloud_network.main.id
  zone    = var.zones[count.index]
  range   = cidrsubnet(cloud_network.main.range, 8, count.index + 1)
}

resource "cloud_firewall" "web" {
  network = cloud_network.main.id

  dynamic "allow" {
    for_each = local.ports

    content {
      port    = allow.value
      sources = cloud_subnet.zone[*].range
      note    = "${allow.key} on port ${allow.value}" // shown in the console
    }
  }

  deny { port = 22 }
}

resource "cloud_server" "app" {
  for_each = var.services

  name     = format("%s-%s", local.prefix, each.key)
  replicas = local.live ? each.value.replicas : 1
  subnets = [
    cloud_subnet.zone[0].id,
    cloud_subnet.zone[length(var.zones) - 1].id,
  ]

  boot_script = <<-SCRIPT
    #!/bin/sh
    set -eu
    echo "starting ${each.key} in $${HOME}"
    %{ for name, port in local.ports ~}
    export ${upper(name)}_URL="http://${name}.${local.domain}:${port}"
    %{ endfor ~}
    exec /opt/shop/${each.key} --port ${each.value.port}
  SCRIPT

  health {
    path     = "/healthz"
    interval = 30
    timeout  = 2.5
  }

  lifecycle {
    create_before_destroy = true
    ignore_changes        = [tags, boot_script]
  }
}

resource "cloud_database" "orders" {
  name    = "${local.prefix}-orders"
  size    = ceil(local.disk)
  backups = local.live ? 14 : null

  settings = jsonencode({
    connections = 50 * length(var.services)
    slow_query  = "250ms"
    log         = ["ddl", "locks"]
  })

  policy = <<POLICY
{
  "allow": ["read", "write"],
  "from": ${jsonencode(cloud_subnet.zone.*.range)}
}
POLICY
}

module "alarms" {
  source = "./alarms"
  targets = concat(
    values(cloud_server.app)[*].id,
    [cloud_database.orders.id]
  )
  subject = "%{ if local.live }URGENT%{ else }note%{ endif }: ${local.prefix}"
  limits  = { cpu = 0.8, errors = 5, drift = -1 }
}

output "addresses" {
  description = "Where each public service answers."
  value       = { for name in local.public : name => "https://${name}.${local.domain}/" }
}

output "summary" {
  value = <<-TEXT
    ${length(var.services)} services in ${join(", ", var.zones)},
    at most 80% busy.
  TEXT
}
