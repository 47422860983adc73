//! Reads a teammate's message. Nothing changes unless the whole of it is valid.

use super::gossip::Gossip;
use super::header::Header;
use super::peer::Arrival;
use super::report::Report;
use super::wire::{Dropped, Reader};
use super::{Exchange, Mixer, Protocol, fields, outbox};

/// What a peer's tracker message has for other parts of the agent.
pub(crate) struct Heard<'a> {
    /// Its scenario time. A compact header has none.
    pub(crate) time: Option<f32>,
    pub(crate) orders: &'a [u8],
}

impl Exchange {
    /// Takes a message, or counts it as dropped.
    pub(crate) fn receive<'a>(
        &mut self,
        protocol: &Protocol,
        from: usize,
        bytes: &'a [u8],
        now: f64,
    ) -> Option<Heard<'a>> {
        let slot = self.peers.iter().position(|peer| peer.robot == from);
        let read = match bytes {
            [outbox::NOTE, ..] => self.read_note(protocol, from, Reader(bytes), now).map(|()| None),
            _ => self.read(protocol, from, slot, Reader(bytes), now),
        };
        read.unwrap_or_else(|cause| {
            self.peers[slot?].note_dropped(cause);
            None
        })
    }

    fn read_note(
        &mut self,
        protocol: &Protocol,
        from: usize,
        mut note: Reader,
        now: f64,
    ) -> Result<(), Dropped> {
        let notes = self.notes.as_mut().ok_or(Dropped::Junk)?;
        outbox::read_header(&mut note, protocol, from)?;
        notes.check(protocol, note)?;
        notes.receive(protocol, from, note, self.gossip.as_mut(), now);
        Ok(())
    }

    /// Of a teammate that is no peer, only the notes are read.
    fn read<'a>(
        &mut self,
        protocol: &Protocol,
        from: usize,
        slot: Option<usize>,
        mut reader: Reader<'a>,
        now: f64,
    ) -> Result<Option<Heard<'a>>, Dropped> {
        let (header, fields) = Header::read(&mut reader, protocol, from)?;
        let carried = || fields.filter(|(tag, _)| *tag == fields::NOTE).map(|(_, note)| note);
        if let Some(notes) = &self.notes {
            carried().try_for_each(|note| notes.check(protocol, note))?;
        }
        let told =
            { fields }.find(|(tag, _)| *tag == fields::TIME).map(|(_, mut time)| time.f32()).transpose()?;
        let arrival = slot.map(|slot| self.read_body(protocol, slot, header, reader, now)).transpose()?;
        if let Some(notes) = &mut self.notes {
            carried().for_each(|note| notes.receive(protocol, from, note, self.gossip.as_mut(), now));
        }
        let Some(slot) = slot else { return Ok(None) };
        let orders =
            fields.into_iter().find(|(tag, _)| *tag == fields::ORDERS).map_or(&[][..], |(_, value)| value.0);
        self.peers[slot].has_orders = !orders.is_empty();
        // An overtaken message may be from before its sender changed its time.
        let time = header.stamp.map(|(_, time)| time).or(told).filter(|_| arrival != Some(Arrival::Old));
        Ok(Some(Heard { time, orders }))
    }

    fn read_body(
        &mut self,
        protocol: &Protocol,
        slot: usize,
        header: Header,
        reader: Reader,
        now: f64,
    ) -> Result<Arrival, Dropped> {
        let peer = &mut self.peers[slot];
        let body = if protocol.gossip { Gossip::check(reader, protocol)? } else { reader };
        let arrival = match &mut self.mixer {
            Mixer::Flows(flows) => {
                let report = Report::read(body, protocol.dimension, self.robot)?;
                let arrival = peer.admit(header, now, protocol.period);
                flows.receive(slot, report, arrival);
                arrival
            }
            Mixer::Rounds(rounds) => {
                let batch = rounds.read(body)?;
                let arrival = peer.admit(header, now, protocol.period);
                if let Ok(neighbour) = protocol.graph.heard_by(self.robot).binary_search(&peer.robot) {
                    rounds.receive(neighbour, &batch, arrival == Arrival::Restart);
                }
                arrival
            }
        };
        self.gossip.as_mut().map_or(Ok(()), |gossip| gossip.receive(reader, protocol, self.robot, now))?;
        Ok(arrival)
    }
}
